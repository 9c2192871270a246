import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { binaryStl, tubeTriangles } from '../support/stl.js';
import { atMost, check, example, mean, most, overTime, report, round, simulate, within } from './support.js';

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
      "A 20 µm tube at h = 0.5 µm, with the default tethers and the automatic step, against Poiseuille's and Womersley's solutions.",
    checks,
  };
}

/** Pries, Neuhaus and Gaehtgens 1992: the relative viscosity, for a diameter in µm and a discharge haematocrit. */
function pries(diameter, discharge) {
  const at45 = 220 * Math.exp(-1.3 * diameter) + 3.2 - 2.44 * Math.exp(-0.06 * diameter ** 0.645);
  const blend = 1 / (1 + 1e-11 * diameter ** 12);
  const power = (0.8 + Math.exp(-0.075 * diameter)) * (blend - 1) + blend;
  return 1 + ((at45 - 1) * ((1 - discharge) ** power - 1)) / (0.55 ** power - 1);
}

/** For each discharge haematocrit, a length and a tube haematocrit that come near it with a whole number of cells. */
const TUBES = {
  10: {
    spacing: 0.25,
    milliseconds: 21,
    cases: [
      [0.3, 11.5, 0.21],
      [0.45, 10, 0.36],
    ],
  },
  20: {
    spacing: 0.2,
    coarse: 0.5,
    milliseconds: 15,
    cases: [
      [0.3, 12, 0.25],
      [0.45, 12, 0.4],
    ],
  },
};
const DIAMETERS_A_SECOND = 200;

async function runTube(diameter, spacing, length, hematocrit) {
  const { milliseconds } = TUBES[diameter];
  const { rheology, series } = await simulate(example('tube-flow'), [
    `domain={size: [${length} um, ${(11 * diameter) / 10} um, ${(11 * diameter) / 10} um], spacing: ${spacing} um}`,
    `vessel.radius=${diameter / 2} um`,
    `drive.flowRate=${(Math.PI * diameter ** 3 * DIAMETERS_A_SECOND) / 4} um^3/s`,
    `cells.0.hematocrit=${hematocrit}`,
    `time.end=${milliseconds} ms`,
  ]);
  const late = (column) => mean(rheology.slice(-milliseconds / 3).map((row) => row[column]));
  const viscosity = (what) =>
    within(what, pries(diameter, late('discharge_hematocrit')), late('relative_viscosity'), 0.2);
  return { series, late, viscosity, points: overTime(rheology.slice(1), (row) => row.relative_viscosity) };
}

async function bloodInTube(diameter) {
  const { spacing, coarse, milliseconds, cases } = TUBES[diameter];
  const checks = [];
  const lines = [];
  for (const [discharge, length, hematocrit] of cases) {
    const { series, late, viscosity, points } = await runTube(diameter, spacing, length, hematocrit);
    const layer = late('cell_free_layer_um');
    const name = `At ${discharge}`;
    checks.push(
      report(
        `${name}: discharge haematocrit`,
        `near ${discharge}`,
        `${round(late('discharge_hematocrit'))}, at a tube haematocrit of ${round(late('tube_hematocrit'))}`,
      ),
      viscosity(`${name}: relative viscosity`),
      check(`${name}: cell-free layer`, 'over one grid cell', `${round(layer)} µm`, layer > spacing),
      atMost(`${name}: crossings`, 0, most(series, 'crossings')),
    );
    lines.push({ label: `haematocrit ${discharge}`, points });
    if (coarse) {
      const run = await runTube(diameter, coarse, length, hematocrit);
      const { what, expected, measured } = run.viscosity(`${name}: relative viscosity at h = ${coarse} µm`);
      checks.push(report(what, expected, measured));
      lines.push({ label: `the same, h = ${coarse} µm`, points: run.points });
    }
  }
  return {
    title: `Blood in a ${diameter} µm tube`,
    setup: `The tube-flow example for ${milliseconds} ms, at h = ${spacing} µm and ${DIAMETERS_A_SECOND} diameters a second, averaged over the last third. The expected viscosity is the fit of Pries, Neuhaus and Gaehtgens 1992 at the measured discharge haematocrit.`,
    checks,
    plot: { xLabel: 'time (ms)', yLabel: 'relative viscosity', lines },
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
  'tube-10': () => bloodInTube(10),
  'tube-20': () => bloodInTube(20),
};
