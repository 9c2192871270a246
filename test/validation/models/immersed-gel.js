// Du, Guy and Fogelson 2014.
import * as pump from './immersed-gel/pump-studies.js';
import * as sheet from './immersed-gel/sheet-studies.js';

export const quick = {
  'immersed-gel-identities': pump.identities,
  'immersed-gel-drag': sheet.drag,
};

export const studies = {
  ...quick,
  'immersed-gel-sheet': sheet.swimming,
  'immersed-gel-refinement': sheet.refinement,
  'immersed-gel-elastic-swimming': sheet.elasticSwimming,
  'immersed-gel-pump': pump.oneFluid,
  'immersed-gel-mixed-pump': pump.mixture,
  'immersed-gel-particles': pump.particles,
  'immersed-gel-elastic-pump': pump.viscoelastic,
};
