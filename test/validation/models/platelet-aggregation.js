// Wang and Fogelson 1999.
import { extension } from './platelet-aggregation/extension.js';
import { fourDimensions, fourDimensionsRefined, hybridScheme, stress } from './platelet-aggregation/links.js';
import { pulling } from './platelet-aggregation/pulling.js';
import { flowCurve, plainFluid, recoil, shearWave } from './platelet-aggregation/rheometer.js';

export const quick = {
  'platelet-aggregation-disc': hybridScheme,
  'platelet-aggregation-stress': stress,
  'platelet-aggregation-extension': extension,
};

export const studies = {
  ...quick,
  'platelet-aggregation-shear': fourDimensions,
  'platelet-aggregation-shear-refined': fourDimensionsRefined,
  'platelet-aggregation-wave': shearWave,
  'platelet-aggregation-pulling': pulling,
  'platelet-aggregation-plates': plainFluid,
  'platelet-aggregation-flow-curve': flowCurve,
  'platelet-aggregation-recoil': recoil,
};
