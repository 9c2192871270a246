import { simulate } from '../../support.js';

export const run = (content) => simulate({ model: 'chemotaxis', units: 'dimensionless', ...content });

export const circle = (radius) => ({ kind: 'circle', radius });

/** The largest difference between values at the first nodes of a model's mesh and a function of x and y. */
export function nodalError({ mesh }, values, exact) {
  return values.reduce((most, value, node) => Math.max(most, Math.abs(value - exact(mesh.x[node], mesh.y[node]))), 0);
}
