// Bessel functions, and series in J₁ on the unit disc, for the exact solutions of the poroelastic studies.

/** By the midpoint rule. */
function integral(valueAt, end, count) {
  let sum = 0;
  for (let index = 0; index < count; index++) {
    sum += valueAt((end * (index + 0.5)) / count);
  }
  return (sum * end) / count;
}

export const besselJ = (order, x) =>
  integral((angle) => Math.cos(order * angle - x * Math.sin(angle)), Math.PI, 64) / Math.PI;
export const besselI1 = (x) =>
  integral((angle) => Math.exp(x * Math.cos(angle)) * Math.cos(angle), Math.PI, 64) / Math.PI;

/** The first positive roots of a function whose roots lie more than 0.5 apart. */
export function rootsOf(valueAt, count) {
  const roots = [];
  for (let start = 0.25; roots.length < count; start += 0.5) {
    let [low, high] = [start, start + 0.5];
    if (valueAt(low) * valueAt(high) < 0) {
      while (high - low > 1e-13) {
        const middle = (low + high) / 2;
        [low, high] = valueAt(low) * valueAt(middle) <= 0 ? [low, middle] : [middle, high];
      }
      roots.push(low);
    }
  }
  return roots;
}

/** Expands a profile in J₁(root r), and returns the sum with each term decayed at its own rate. */
export function decayingSeries(profile, roots, rateOf) {
  const weights = roots.map(
    (root) =>
      integral((r) => r * profile(r) * besselJ(1, root * r), 1, 1000) /
      integral((r) => r * besselJ(1, root * r) ** 2, 1, 1000),
  );
  return (r, time) =>
    roots.reduce((sum, root, mode) => sum + weights[mode] * besselJ(1, root * r) * Math.exp(-rateOf(root) * time), 0);
}
