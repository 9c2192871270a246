import { relaxation, shrinking, swelling } from './osmotic-membrane/circles.js';
import { shape, speeds } from './osmotic-membrane/engine.js';
import { coupledOrders, prescribedOrders } from './osmotic-membrane/refinement.js';

export const quick = {
  'osmotic-swelling': swelling,
  'osmotic-shrinking': shrinking,
  'osmotic-relaxation': relaxation,
};
export const studies = {
  ...quick,
  'osmotic-prescribed-orders': prescribedOrders,
  'osmotic-coupled-orders': coupledOrders,
  'osmotic-shape': shape,
  'osmotic-speeds': speeds,
};
