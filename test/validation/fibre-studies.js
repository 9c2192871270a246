// Strychalski and Guy 2012, on their ellipse. "Reference" values are from an independent implementation, not the paper.
import { atLeast, between, check, example, isStable, near, round, simulate, within } from './support.js';

function ellipse({ cells = 32, step, steps, scheme = 'explicit', every = steps, ...law }) {
  return simulate(example('viscoelastic-fibre'), [
    `domain.spacing=${1 / cells}`,
    `time={end: ${step * steps}, step: ${step}, scheme: ${scheme}}`,
    `output.every=${every} steps`,
    ...Object.entries({ points: Math.round((100 * cells) / 32), ...law }).map(
      ([key, value]) => `fibres.0.${key}=${value}`,
    ),
  ]);
}

const radiusOf = (row) => row.high_x_um - row.x_um;

async function criticalViscosity(cells, step) {
  let [low, high] = [0.1, 0.74];
  while (high - low > 0.006) {
    const viscosity = (low + high) / 2;
    [low, high] = (await isStable(ellipse({ cells, step, steps: 1000, viscosity })))
      ? [viscosity, high]
      : [low, viscosity];
  }
  return (low + high) / 2;
}

async function explicit() {
  const [plain, viscous] = await Promise.all(
    [0, 0.1].map((viscosity) => ellipse({ step: 1e-3, steps: 1000, every: 5, viscosity })),
  );
  const gap = Math.max(...plain.cells.map((row, index) => Math.abs(radiusOf(row) - radiusOf(viscous.cells[index]))));
  const checks = [
    near('Radius at t = 0.1, reference', 0.305, radiusOf(plain.cells[20]), 0.001),
    near('Radius at t = 1', 0.25, radiusOf(plain.cells.at(-1)), 0.001),
    within('Area at t = 1', plain.cells[0].area_um2, plain.cells.at(-1).area_um2, 0.002),
    within('Largest gap in the radius between η = 0 and 0.1', 7.05e-4, gap, 0.05),
  ];
  for (const [cells, sharp, loose] of [
    [32, 0.38, 0.48],
    [64, 0.19, 0.23],
  ]) {
    checks.push(
      near(`Critical η on ${cells}², Δt = 1e-6`, sharp, await criticalViscosity(cells, 1e-6), 0.02, 3),
      between(
        `The same, Δt = 1e-3 (printed: ${loose})`,
        round(0.85 * loose),
        round(1.4 * loose),
        await criticalViscosity(cells, 1e-3),
      ),
    );
  }
  const survivors = [];
  for (let power = 3; power <= 12; power++) {
    survivors.push(await isStable(ellipse({ step: 10 ** -power, steps: 1000, viscosity: 1 })));
  }
  checks.push(
    check(
      'η = 1, at each Δt from 1e-3 to 1e-12',
      'unstable',
      survivors.includes(true) ? 'stable at some' : 'unstable',
      !survivors.includes(true),
    ),
  );
  for (const [viscosity, relaxationTime, scale] of [
    [10, 1e-3, 1],
    [100, 1e-2, 1],
    [10, 1e-2, 10],
  ]) {
    const verdicts = [];
    for (const step of [7e-5 * scale, 2e-4 * scale]) {
      verdicts.push(
        (await isStable(ellipse({ step, steps: 1000, stiffness: 1, viscosity, relaxationTime })))
          ? 'stable'
          : 'unstable',
      );
    }
    const what = `Standard linear, η = ${viscosity}, λ = ${relaxationTime}, at Δt = ${round(7e-5 * scale)} and ${round(2e-4 * scale)}`;
    checks.push(check(what, 'stable, unstable', verdicts.join(', '), verdicts.join() === 'stable,unstable'));
  }
  return {
    title: 'The explicit method',
    setup: 'A critical viscosity is the largest that survives 1000 steps, found by bisection.',
    checks,
    plot: {
      xLabel: 'time',
      yLabel: 'radius',
      lines: [plain, viscous].map(({ cells }, index) => ({
        label: `η = ${index / 10}`,
        points: cells.map((row) => [row.time_s, radiusOf(row)]),
      })),
    },
  };
}

async function semiImplicit() {
  const scheme = 'semi-implicit';
  const lines = [];
  let rise = -Infinity;
  for (const viscosity of [0, 1, 10, 100]) {
    for (const step of [0.01, 0.1, 1]) {
      const { series, cells } = await ellipse({ scheme, step, steps: step < 0.1 ? 50 : 10, every: 1, viscosity });
      const energies = series.map((row) => row.elastic_energy_pN_um);
      rise = Math.max(rise, ...energies.slice(1).map((energy, index) => energy / energies[index] - 1));
      lines.push(
        ...(step === 0.01
          ? [{ label: `η = ${viscosity}`, points: cells.map((row) => [row.time_s, radiusOf(row)]) }]
          : []),
      );
    }
  }
  const grids = [32, 48, 72, 108];
  const radii = [];
  for (const cells of grids) {
    radii.push(radiusOf((await ellipse({ cells, scheme, step: 0.5 / cells, steps: cells })).cells.at(-1)));
  }
  const order = Math.log((radii[0] - radii[1]) / (radii[2] - radii[3])) / Math.log(1.5 ** 2);
  return {
    title: 'The semi-implicit method',
    setup:
      'The energy is followed for η = 0 to 100 and Δt = 0.01 to 1. The radii are at t = 0.5, for η = 10 and Δt = h/2.',
    checks: [
      check('Largest relative change in the energy in a step', 'no rise', rise.toExponential(1), rise <= 1e-8),
      ...[0.25422, 0.2534, 0.25309].map((radius, index) =>
        near(`Radius on ${grids[index]}², reference`, radius, radii[index], 3e-4),
      ),
      atLeast('Order of convergence, up to 108²', 0.9, order),
    ],
    plot: { xLabel: 'time', yLabel: 'radius', lines },
  };
}

export const quick = { 'fibre-explicit': explicit, 'fibre-semi-implicit': semiImplicit };
export const studies = quick;
