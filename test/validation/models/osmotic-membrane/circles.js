// Circles and near-circles, whose motion is known exactly.
import { atMost, percent, simulate, within } from '../../support.js';

export const UNIT_BOX = {
  model: 'osmotic-membrane',
  units: 'dimensionless',
  domain: { size: [1, 1], spacing: 1 / 48 },
  time: { end: 1, step: 0.005 },
  cell: { shape: { kind: 'circle', radius: 0.2 } },
  membrane: { stiffness: 1, permeability: 0.1 },
  solute: { diffusivity: 0.2, outside: 0 },
  output: { every: 0.1, fields: { include: [] } },
};

const drift = (series, column) => Math.max(...series.map((row) => Math.abs(row[column] / series[0][column] - 1)));

export async function swelling() {
  const { series } = await simulate(UNIT_BOX, [
    'time.end=6',
    'membrane.restRadius=0.2',
    'solute.inside=2',
    'solute.outside=1',
  ]);
  const last = series.at(-1);
  const rises = series.slice(1).map((row, index) => row.energy_pN - series[index].energy_pN);
  const [before, now, after] = series.slice(2);
  return {
    title: 'A cell swells to equilibrium',
    setup:
      'A unit box of 48² cells, with R = ℓ = 0.2, k_elas = RT = ν = 1, k_w = 0.1, D = 0.2, and c = 2 inside and 1 outside. At t = 6, RT [c] = k_elas (R − ℓ) / R.',
    checks: [
      within('Radius', 0.24949, last.radius_um, 0.01),
      within('Solute inside', 1.2852, last.solute_inside_mM, 0.01),
      within('Solute outside', 1.0869, last.solute_outside_mM, 0.01),
      atMost('Drift of the amount inside', 0.01, drift(series, 'solute_inside_amol_um'), percent),
      atMost('Drift of the amount outside', 0.01, drift(series, 'solute_outside_amol_um'), percent),
      atMost(
        'Greatest rise of the free energy between outputs, over its first value',
        0.01,
        Math.max(...rises) / series[0].energy_pN,
      ),
      // The difference over 0.2 in time is itself good to a few percent.
      within(
        'Losses at t = 0.3, against the fall of the free energy',
        (before.energy_pN - after.energy_pN) / 0.2,
        now.loss_aW_um,
        0.05,
      ),
    ],
    plot: {
      xLabel: 't',
      yLabel: 'Radius',
      lines: [
        { label: 'Computed', points: series.map((row) => [row.time_s, row.radius_um]) },
        { label: 'Equilibrium', style: 'dashed', points: [0, 6].map((time) => [time, 0.24949]) },
      ],
    },
  };
}

export async function shrinking() {
  const radiusOf = async (...sets) => (await simulate(UNIT_BOX, sets)).series.at(-1).radius_um;
  const target = ['membrane.shape={kind: circle, radius: 0.1}', 'time.end=0.5'];
  // dR/dt = −k_w k (R − 0.1) / R, so R + 0.1 ln(R − 0.1) falls at 0.1.
  const elapsed = (radius) => (0.2 - radius + 0.1 * Math.log(0.1 / (radius - 0.1))) / 0.1;
  return {
    title: 'Each law squeezes water out',
    setup:
      'The same circle with no solute. With ℓ = 0, or with bending alone, R = 0.2 − k_w k t. Towards a target circle of radius 0.1, dR/dt = −k_w k (R − 0.1) / R.',
    checks: [
      within('Radius at t = 1, by stretching', 0.1, await radiusOf(), 0.02),
      within(
        'Fall of the radius by t = 0.2, by bending',
        0.02,
        0.2 - (await radiusOf('membrane={bending: 0.001, permeability: 100}', 'time.end=0.2')),
        0.02,
      ),
      within(
        'Time that the radius implies, by `target`',
        0.5,
        elapsed(await radiusOf('membrane.law=target', ...target)),
        0.02,
      ),
      within(
        'The same, by `target-tension`',
        0.5,
        elapsed(await radiusOf('membrane.law=target-tension', ...target)),
        0.02,
      ),
    ],
  };
}

export async function relaxation() {
  const rateOn = async (cells) => {
    const { model } = await simulate(UNIT_BOX, [
      `domain.spacing=${1 / cells}`,
      'cell.shape={kind: ellipse, radii: [0.0505, 0.0495]}',
      'membrane.permeability=0',
      'time={end: 0.5, step: 0.01}',
      'output.every=1',
    ]);
    const { points, count } = model.cell.membrane;
    const gap = (points[0] - points[count]) / 2 - (points[count / 2 + 1] - points[(3 * count) / 2 + 1]) / 2;
    return Math.log(0.001 / gap) / 0.5;
  };
  const [coarse, fine] = [await rateOn(80), await rateOn(160)];
  return {
    title: 'An ellipse relaxes',
    setup:
      'A sealed membrane with ℓ = 0 and radii of 0.05 ± 1%, in the unit box. In unbounded fluid, n waves on a circle with the tension T = k_elas R decay at n T / 4νR, and here n = 2. The error of the delta function is of first order, and is extrapolated away from grids of 80² and 160².',
    // The walls and the periodic images slow it by a share of the order of (2R / L)², which is 1%.
    checks: [within('Rate of decay', 0.5, 2 * fine - coarse, 0.05)],
  };
}
