// The exact solutions of Wang and Fogelson 1999, §2 and §4, and the distance of a run from them.

export const DISC = '(1 - tanh(15 (r - 0.2))) / 2';
export const BLOB = '(1 - tanh(25 ((x - 0.5)^2 + (y - 0.5)^2 - (3 / 16)^2))) / 2';

/** Their (20): the disc of links after a shear of t. */
function shearedDisc(r, theta, t) {
  return (1 - Math.tanh(15 * (r * Math.sqrt(1 - t * Math.sin(2 * theta) + (t * Math.sin(theta)) ** 2) - 0.2))) / 2;
}

/** Their (44), and its gradient. */
export function shearedBlob(x, y, t) {
  const [along, across] = [x - t * (y - 0.5) - 0.5, y - 0.5];
  const tanh = Math.tanh(25 * (along ** 2 + across ** 2 - (3 / 16) ** 2));
  const slope = -25 * (1 - tanh ** 2);
  return { value: (1 - tanh) / 2, byX: slope * along, byY: slope * (across - t * along) };
}

/** ∫ g r^power dr of the first disc, by the midpoint rule. */
export function radialMoment(power) {
  const count = 20000;
  let sum = 0;
  for (let index = 0; index < count; index++) {
    const r = (index + 0.5) / count;
    sum += (shearedDisc(r, 0, 0) * r ** power) / count;
  }
  return sum;
}

/** The unit square in the shear u = y − ½. */
export function shearScenario({ cells = 4, links, time, output, ...rest }) {
  return {
    model: 'platelet-aggregation',
    units: 'dimensionless',
    domain: { size: [1, 1], spacing: 1 / cells, cut: 'x' },
    fluid: { equations: 'prescribed', velocity: ['y - 0.5', 0] },
    links: { stiffness: 1, longest: 1, ...links },
    time,
    output: { ...output, fields: { include: ['cohesion_force'] } },
    ...rest,
  };
}

/** For each value of a cell's links: g at time t, and the weight r Δr Δθ of the norms. */
export function discOnRings(rings, angles, t) {
  return Array.from({ length: (rings + 1) * angles }, (_, index) => {
    const r = Math.floor(index / angles) / rings;
    return {
      exact: shearedDisc(r, (Math.PI * (index % angles)) / angles, t),
      weight: (r * Math.PI) / (rings * angles),
    };
  });
}

/** Σ|e| r Δr Δθ and Σe² r Δr Δθ, against a multiple of the disc. */
export function errorSums(values, disc, gain = 1) {
  let [first, second] = [0, 0];
  for (let index = 0; index < values.length; index++) {
    const error = values[index] - gain * disc[index].exact;
    first += Math.abs(error) * disc[index].weight;
    second += error ** 2 * disc[index].weight;
  }
  return [first, second];
}
