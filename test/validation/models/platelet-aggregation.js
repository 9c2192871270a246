// Wang and Fogelson 1999.
import { fourDimensions, fourDimensionsRefined, hybridScheme, stress } from './platelet-aggregation/links.js';
import { pulling } from './platelet-aggregation/pulling.js';
import { plainFluid, recoil, shearWave } from './platelet-aggregation/rheometer.js';

export const quick = {
  'platelet-aggregation-disc': hybridScheme,
  'platelet-aggregation-shear': fourDimensions,
  'platelet-aggregation-stress': stress,
  'platelet-aggregation-wave': shearWave,
};

export const studies = {
  ...quick,
  'platelet-aggregation-shear-refined': fourDimensionsRefined,
  'platelet-aggregation-pulling': pulling,
  'platelet-aggregation-plates': plainFluid,
  'platelet-aggregation-recoil': recoil,
};
