// The coupled problem (27)-(29) on the unit disc.
import { besselJ, rootsOf } from '../../bessel.js';
import { fittedOrder } from '../../convergence.js';
import { atLeast, near, within } from '../../support.js';
import { circle, nodalError, run } from './support.js';

/** With c = J₁(kr) cos θ e^(−k²t), (28) gives cs = c / (2 − k²) on the circle, and (29) is then an equation for k. */
const [K] = rootsOf((k) => (k * besselJ(0, k) - besselJ(1, k)) * (2 - k * k) + besselJ(1, k) * (1 - k * k), 1);

function exact(x, y) {
  const r = Math.hypot(x, y);
  return (besselJ(1, K * r) * Math.exp(-K * K) * x) / r;
}

function disc(spacing, step, scheme = 'predictor-corrector') {
  return run({
    time: { end: 1, step, scheme },
    membrane: { shape: circle(1), spacing },
    parameters: {
      k: K,
      q: 'k^2 * (x^2 + y^2) / 4',
      // The series of J₁(kr) cos θ.
      mode: 'k * x / 2 * (1 - q / 2 + q^2 / 12 - q^3 / 144 + q^4 / 2880 - q^5 / 86400)',
    },
    species: {
      c: { diffusivity: 1, initial: 'mode', influx: { membrane: 'cs - c' } },
      cs: { in: 'membrane', diffusivity: 1, initial: 'mode / (2 - k^2)', reaction: 'c - cs' },
    },
  });
}

export async function discInSpace() {
  const [inBulk, onCircle] = [[], []];
  let model;
  for (const spacing of [0.2, 0.1, 0.05]) {
    ({ model } = await disc(spacing, 1e-3));
    inBulk.push([spacing, nodalError(model, model.bulk.values[0], exact)]);
    onCircle.push([spacing, nodalError(model, model.surface.values[0], (x, y) => exact(x, y) / (2 - K * K))]);
  }
  return {
    title: 'A coupled mode on a disc',
    setup: 'The problem of §3.3 at t = 1, with Δt = 0.001 and spacings of 0.2, 0.1 and 0.05.',
    checks: [
      near('The root k', 1.177706027, K, 1e-9, 10),
      within('c at r = 1, θ = 0', 0.123038, model.bulk.values[0][0], 0.01),
      within('cs there', 0.200711, model.surface.values[0][0], 0.01),
      atLeast('Order of the largest nodal error in c', 1.8, fittedOrder(inBulk)),
      atLeast('The same in cs', 1.8, fittedOrder(onCircle)),
    ],
    plot: {
      xLabel: 'spacing',
      yLabel: 'largest nodal error',
      isLogarithmic: true,
      lines: [
        { label: 'c', points: inBulk, style: 'both' },
        { label: 'cs', points: onCircle, style: 'both' },
      ],
    },
  };
}

async function differences(scheme) {
  const points = [];
  let last;
  for (const step of [0.04, 0.02, 0.01, 0.005]) {
    const { bulk, surface } = (await disc(0.2, step, scheme)).model;
    const values = [...bulk.values[0], ...surface.values[0]];
    if (last) {
      points.push([step, Math.max(...values.map((value, index) => Math.abs(value - last[index])))]);
    }
    last = values;
  }
  return points;
}

export async function discInTime() {
  const [corrected, predicted] = [await differences('predictor-corrector'), await differences('predictor')];
  return {
    title: 'The same, as the step is halved',
    setup: 'Differences between successive runs on one mesh, with Δt from 0.04 to 0.005.',
    checks: [
      near('Order in Δt', 2, fittedOrder(corrected), 0.25, 3),
      near('The same without the corrector (26)', 1, fittedOrder(predicted), 0.25, 3),
    ],
    plot: {
      xLabel: 'Δt',
      yLabel: 'largest difference from 2 Δt',
      isLogarithmic: true,
      lines: [
        { label: 'predictor-corrector', points: corrected, style: 'both' },
        { label: 'predictor', points: predicted, style: 'both' },
      ],
    },
  };
}
