// Flows whose solutions are known, and conservation.
import { ordersOf } from '../../convergence.js';
import { atLeast, atMost, near, round } from '../../support.js';
import { errorOf, mill, startGel } from './setups.js';

const TURN = 2 * Math.PI;
const exponential = (value) => value.toExponential(1);

/** Alike fluids move as one, so a Taylor-Green vortex decays as it drifts. */
async function driftingVortexError(cells) {
  const [viscosity, drift] = [0.02, [0.6, -0.3]];
  const fluid = {
    viscosity,
    initialVelocity: [`${drift[0]} + sin(2 pi x) cos(2 pi y)`, `${drift[1]} - cos(2 pi x) sin(2 pi y)`],
  };
  const gel = await startGel({
    model: 'gel',
    units: 'dimensionless',
    domain: { size: [1, 1], spacing: 1 / cells },
    density: 2,
    solvent: fluid,
    network: { ...fluid, fraction: 0.3, drag: 5 },
    time: { end: 1, step: 1e-3 },
  });
  for (let step = 0; step < 1.5 * cells; step++) {
    await gel.advance([0.1, 0.2, 0.3][step % 3] / cells);
  }
  const { time } = gel.clock;
  const decay = Math.exp(-viscosity * TURN ** 2 * time);
  const exact = (x, y) =>
    drift[0] + decay * Math.sin(TURN * (x - drift[0] * time)) * Math.cos(TURN * (y - drift[1] * time));
  return errorOf(gel.flow().solvent[0], exact);
}

/** Only the network is pushed, and drags the solvent along a channel. */
async function channelError(cells) {
  const [fraction, network, solvent, drag] = [0.3, 4, 1, 60];
  const gel = await startGel({
    model: 'gel',
    units: 'dimensionless',
    domain: { size: [0.5, 1], spacing: 1 / cells, walls: { y: {} } },
    density: 0,
    solvent: { viscosity: solvent },
    network: { viscosity: network, fraction, drag, bodyForce: [1, 0] },
    time: { end: 1 },
  });
  // The stresses add to a parabola's, and the slip w = un − us obeys w″ = κ² w − 1/μn.
  const squared = drag * ((1 - fraction) / network + fraction / solvent);
  const layer = (y) => Math.cosh(Math.sqrt(squared) * (y - 0.5));
  const slip = (y) => (1 - layer(y) / layer(0)) / (network * squared);
  const [ofNetwork, ofSolvent] = [fraction * network, (1 - fraction) * solvent];
  const exact = (_, y) => ((fraction * y * (1 - y)) / 2 + ofSolvent * slip(y)) / (ofNetwork + ofSolvent);
  return errorOf(gel.flow().network[0], exact) / exact(0, 0.5);
}

export async function exactFlows() {
  const grids = [16, 32];
  const checks = [];
  const lines = [];
  for (const [label, errorAt] of Object.entries({ 'drifting vortex': driftingVortexError, channel: channelError })) {
    const errors = [];
    for (const cells of grids) {
      errors.push(await errorAt(cells));
    }
    checks.push(
      atLeast(
        `Order of the ${label} (errors ${errors.map((error) => round(error, 2)).join(', ')})`,
        1.9,
        ordersOf(errors).at(-1),
      ),
    );
    lines.push({ label, points: grids.map((cells, index) => [cells, errors[index]]), style: 'both' });
  }
  return {
    title: 'Exact flows',
    setup:
      'A Taylor-Green vortex drifts through two alike fluids, with steps of 0.1h, 0.2h and 0.3h in turn. ' +
      'In a channel without inertia, a force on the network alone drags the solvent along. Both on 16 and 32 cells.',
    checks,
    plot: { xLabel: 'cells', yLabel: 'root mean square error', lines, isLogarithmic: true },
  };
}

export async function conservation() {
  const gel = await startGel(mill(3, 48, { end: 2.5 }));
  const first = (await gel.row()).network_area_um2;
  let drift = 0;
  while (gel.clock.time < 0.8) {
    await gel.advance();
    drift = gel.clock.step % 10 ? drift : Math.max(drift, Math.abs((await gel.row()).network_area_um2 - first));
  }
  return {
    title: 'The amount of network',
    setup: 'Set 3 on 48², to t = 0.8.',
    checks: [near('∫θn at the start', 0.1, first, 1e-4, 6), atMost('Its largest drift', 1e-12, drift, exponential)],
  };
}
