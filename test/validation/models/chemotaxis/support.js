import { simulate } from '../../support.js';

export const run = (content) => simulate({ model: 'chemotaxis', units: 'dimensionless', ...content });

export const circle = (radius) => ({ kind: 'circle', radius });

/** The largest difference between values at the first nodes of a model's mesh and a function of x and y. */
export function nodalError({ mesh }, values, exact) {
  return values.reduce((most, value, node) => Math.max(most, Math.abs(value - exact(mesh.x[node], mesh.y[node]))), 0);
}

/** The slope of the least-squares line through [size, error] points, on logarithmic axes. */
export function orderOf(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => Math.log(point[axis])));
  const middle = xs.reduce((sum, x) => sum + x) / xs.length;
  const moment = (values) => values.reduce((sum, value, index) => sum + value * (xs[index] - middle), 0);
  return moment(ys) / moment(xs);
}

export const driftOf = (values) => Math.max(...values.map((value) => Math.abs(value / values[0] - 1)));
