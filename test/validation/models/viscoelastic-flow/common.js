import { mean, simulate } from '../../support.js';

export const VISCOSITY = 0.04;
export const METHODS = { I: 'averaged', II: 'heterogeneous' };

/** A run in a box of unit height. A flow that does not vary along x needs only four cells of width. */
export function flow({ cells, width = cells, fluid, ...rest }) {
  return simulate({
    model: 'viscoelastic-flow',
    units: 'dimensionless',
    domain: { size: [width / cells, 1], spacing: 1 / cells, cut: 'x' },
    fluid: { viscosity: VISCOSITY, ...fluid },
    ...rest,
  });
}

/** The last values of a field, by x and then y. */
export function valuesOf({ model }, name) {
  const field = model.flow.cells[name];
  return Array.from({ length: field.slab.planes }, (_, plane) => [...field.interior(plane)]);
}

export function norms(errors) {
  const sizes = errors.flat().map(Math.abs);
  return { mean: mean(sizes), largest: sizes.reduce((most, size) => Math.max(most, size)) };
}
