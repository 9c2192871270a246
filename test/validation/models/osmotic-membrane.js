import { relaxation, shrinking, swelling } from './osmotic-membrane/circles.js';
import { shape, speeds } from './osmotic-membrane/engine.js';
import { coupledOrders, prescribedOrders, spaceOrder } from './osmotic-membrane/refinement.js';

export const quick = {
  'osmotic-swelling': swelling,
  'osmotic-shrinking': shrinking,
  'osmotic-relaxation': relaxation,
  'osmotic-stencils': spaceOrder,
};
export const studies = {
  ...quick,
  'osmotic-prescribed-orders': prescribedOrders,
  'osmotic-coupled-orders': coupledOrders,
  'osmotic-shape': shape,
  'osmotic-speeds': speeds,
};
