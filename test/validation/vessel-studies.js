import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { binaryStl, tubeTriangles } from '../support/stl.js';
import { check, overTime, round, simulate, within } from './support.js';

const VISCOSITY = 1.2e-3;
const DIFFUSIVITY = 1.2e6;
const RADIUS = 10;
const GRADIENT = 0.24;
const POISEUILLE = (Math.PI * GRADIENT * RADIUS ** 4) / (8 * VISCOSITY);
const PLASMA = {
  domain: { size: ['4 um', '22 um', '22 um'], spacing: '0.5 um' },
  vessel: { kind: 'tube', radius: `${RADIUS} um` },
  drive: { pressureGradient: `${GRADIENT} Pa/um` },
  time: { end: '0.5 ms' },
};

/** The amplitude of the flow rate over Poiseuille's: the series in the zeros of J₀, which is Womersley's solution. */
function womersley(alpha) {
  const zeros = Array.from({ length: 200 }, (_, index) => Math.PI * (index + 0.75)).map(
    (root) => root + 1 / (8 * root) - 31 / (384 * root ** 3),
  );
  zeros[0] = 2.404826;
  const partOf = (weightOf) => zeros.reduce((sum, zero) => sum + (32 * weightOf(zero)) / (zero ** 4 + alpha ** 4), 0);
  return Math.hypot(
    partOf(() => 1),
    partOf((zero) => (alpha / zero) ** 2),
  );
}

async function plasmaInTube() {
  const folder = mkdtempSync(join(tmpdir(), 'hemogrid-'));
  const file = join(folder, 'tube.stl');
  writeFileSync(file, binaryStl(tubeTriangles({ length: 4, radius: RADIUS, sides: 120 })));
  const tube = await simulate(PLASMA);
  const mesh = await simulate({ ...PLASMA, vessel: { kind: 'stl', file, scale: '1 um' } });
  rmSync(folder, { recursive: true });
  const checks = [
    within(
      'Flow rate in the built-in tube',
      POISEUILLE / 1e6,
      tube.rheology.at(-1).flow_rate_um3_s / 1e6,
      0.03,
      ' nL/s',
    ),
    within(
      'Flow rate in an STL tube of 120 sides',
      POISEUILLE / 1e6,
      mesh.rheology.at(-1).flow_rate_um3_s / 1e6,
      0.03,
      ' nL/s',
    ),
    within('Wall shear stress', (GRADIENT * RADIUS) / 2, tube.rheology.at(-1).wall_shear_stress_Pa, 0.03, ' Pa'),
  ];
  for (const diameter of [5, 10, 20, 40]) {
    const errors = [];
    for (const rate of [1, 100, 10000]) {
      const { rheology } = await simulate({
        domain: { size: ['4 um', `${diameter + 2} um`, `${diameter + 2} um`], spacing: '0.5 um' },
        vessel: { kind: 'tube', radius: `${diameter / 2} um` },
        drive: { wallShearRate: `${rate} 1/s` },
        time: { end: '1 ms' },
      });
      errors.push(rheology.at(-1).flow_rate_um3_s / ((Math.PI * rate * diameter ** 3) / 32));
    }
    const worst = errors.reduce((most, ratio) => (Math.abs(ratio - 1) > Math.abs(most - 1) ? ratio : most));
    checks.push(
      within(`${diameter} µm tube: flow over Poiseuille's, the worst at 1, 100 and 10,000/s`, 1, worst, 0.04),
    );
  }
  for (const alpha of [1, 3, 6]) {
    const rate = (DIFFUSIVITY * alpha ** 2) / RADIUS ** 2;
    const period = (2 * Math.PI) / rate;
    const drive = { pressureGradient: `${GRADIENT} Pa/um * sin(${rate} * t / (1 s))` };
    const { rheology } = await simulate({
      ...PLASMA,
      drive,
      time: { end: `${2e-4 + 2 * period} s` },
      output: { every: `${period / 60} s` },
    });
    const flows = rheology.filter((row) => row.time_s > 2e-4 + period).map((row) => row.flow_rate_um3_s);
    const amplitude = (Math.max(...flows) - Math.min(...flows)) / 2;
    checks.push(
      within(`Amplitude at α = ${alpha}, over Poiseuille's flow`, womersley(alpha), amplitude / POISEUILLE, 0.05),
    );
  }
  return {
    title: 'Plasma in a tube',
    setup:
      "A rigid tube, 20 µm wide unless the row says otherwise, at h = 0.5 µm and the automatic step, against Poiseuille's and Womersley's solutions.",
    checks,
  };
}

async function drop() {
  const [ratio, radius, tension] = [5, 3, 10];
  const exact = (((19 * ratio + 16) * (2 * ratio + 3)) / (40 * (ratio + 1))) * ((VISCOSITY * radius) / tension);
  const runs = [];
  for (const spacing of [0.75, 0.5, 0.25]) {
    const { cells } = await simulate({
      domain: { size: ['18 um', '18 um', '18 um'], spacing: `${spacing} um` },
      time: { end: `${exact} s`, step: `${exact / 400} s` },
      cellTypes: {
        drop: {
          shape: { kind: 'sphere', radius: `${radius} um` },
          surfaceTension: `${tension} pN/um`,
          interiorViscosity: `${ratio * VISCOSITY} Pa s`,
        },
      },
      cells: [{ type: 'drop', center: ['9 um', '9 um', '9 um'], deform: [1.05 ** -0.5, 1.05 ** -0.5, 1.05] }],
      output: { every: '40 steps' },
    });
    const [early, late] = [cells[2], cells.at(-1)];
    runs.push({ spacing, cells, time: (late.time_s - early.time_s) / Math.log(early.deformation / late.deformation) });
  }
  const errors = runs.map(({ time }) => Math.abs(time / exact - 1));
  return {
    title: 'A viscous drop',
    setup:
      "A slightly stretched drop of radius a = 3 µm, five times as viscous as the fluid around it, in a periodic box 6a wide. Theory gives the relaxation time (19λ + 16)(2λ + 3)/(40(λ + 1)) μa/σ. The smeared membrane slows any drop, by an error of first order in h, and the smeared viscosity offsets some of that: a drop of the fluid's own viscosity is further off.",
    checks: [
      ...runs.map(({ spacing, time }) =>
        within(`Relaxation time at h = ${spacing} µm`, 1000 * exact, 1000 * time, 0.15, ' ms'),
      ),
      check(
        'The error falls with h',
        'yes',
        errors.map((error) => `${round(100 * error, 2)}%`).join(', '),
        errors[2] < errors[1] && errors[1] < errors[0],
      ),
    ],
    plot: {
      xLabel: 'time (ms)',
      yLabel: 'deformation',
      lines: runs.map(({ spacing, cells }) => ({
        label: `h = ${spacing} µm`,
        points: overTime(cells, (row) => row.deformation),
      })),
    },
  };
}

export const studies = {
  'plasma-in-tube': plasmaInTube,
  drop,
};
