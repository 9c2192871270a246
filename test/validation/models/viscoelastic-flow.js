// Guy and Fogelson 2008. Their box is centred on the origin, so their x and y are ours less 0.5.
import { layer, layerLimiters } from './viscoelastic-flow/layer.js';
import { disc, highWeissenberg, mill, millRefined } from './viscoelastic-flow/mill.js';
import { alfven, shearWaves } from './viscoelastic-flow/waves.js';

export const quick = {
  'viscoelastic-flow-layer': layer,
  'viscoelastic-flow-shear-waves': shearWaves,
  'viscoelastic-flow-alfven': alfven,
  'viscoelastic-flow-mill': mill,
};

export const studies = {
  ...quick,
  'viscoelastic-flow-limiters': layerLimiters,
  'viscoelastic-flow-mill-refined': millRefined,
  'viscoelastic-flow-disc': disc,
  'viscoelastic-flow-high-weissenberg': highWeissenberg,
};
