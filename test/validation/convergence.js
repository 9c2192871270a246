// Orders of convergence, and the drift of what should be conserved.

/** The observed orders between grids that halve. */
export const ordersOf = (errors) => errors.slice(1).map((error, index) => Math.log2(errors[index] / error));

/** The order from the first to the last of grids that halve. */
export const overallOrder = (errors) => Math.log2(errors[0] / errors.at(-1)) / (errors.length - 1);

/** The slope of the least-squares line through [size, error] points, on logarithmic axes. */
export function fittedOrder(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => Math.log(point[axis])));
  const middle = xs.reduce((sum, x) => sum + x) / xs.length;
  const moment = (values) => values.reduce((sum, value, index) => sum + value * (xs[index] - middle), 0);
  return moment(ys) / moment(xs);
}

/** The largest relative change from the first value. */
export const driftOf = (values) => Math.max(...values.map((value) => Math.abs(value / values[0] - 1)));
