// Liu et al. 2023. "Reference" values are from an independent cut-cell code, not the paper.
import { convergence } from './polarity/growing-circle.js';
import { crawling, mass, oneSpecies, turning } from './polarity/paths.js';
import { pinning, randomStart, stimulus } from './polarity/fixed-cell.js';

export const quick = { 'polarity-circle': () => convergence(4), 'polarity-pinning': pinning, 'polarity-mass': mass };

export const studies = {
  ...quick,
  'polarity-convergence': () => convergence(5),
  'polarity-stimulus': stimulus,
  'polarity-random': randomStart,
  'polarity-paths': crawling,
  'polarity-turning': turning,
  'polarity-one-species': oneSpecies,
};
