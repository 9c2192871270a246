import { conservation, exactFlows } from './gel/exact.js';
import { difficultMill, moderateMill } from './gel/mill.js';
import { multigrid } from './gel/multigrid.js';
import { iterationsInRuns, slowRelease, snapback } from './gel/snapback.js';
import { diagonalWaves, straightWaves } from './gel/waves.js';

export const quick = { 'gel-waves': straightWaves, 'gel-exact-flows': exactFlows, 'gel-conservation': conservation };

export const studies = {
  ...quick,
  'gel-diagonal-waves': diagonalWaves,
  'gel-set-1': moderateMill,
  'gel-set-2': difficultMill,
  'gel-snapback': snapback,
  'gel-slow-release': slowRelease,
  'gel-multigrid': multigrid,
  'gel-iterations': iterationsInRuns,
};
