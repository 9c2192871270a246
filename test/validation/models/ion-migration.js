// The order of the ions' step, the steady speed, and the free energy.
import { atLeast, atMost, most, near, simulate, within } from '../support.js';

const MOLAR_ENERGY = 8.31446261815324 * 300;
const CELLS = [64, 128, 256, 512, 1024];

const ion = (valence, more) => ({ valence, diffusivity: '1 um^2/s', inside: '170 mM', outside: '170 mM', ...more });

async function sweptProfiles(cells, prescribedFlow) {
  const salt = (valence, diffusivity) => ({ valence, diffusivity, inside: 2, outside: 1, conductance: 0.1 });
  const { profile } = await simulate({
    model: 'ion-migration',
    units: 'dimensionless',
    time: { end: 1, step: 0.002 },
    domain: { length: 1, spacing: 1 / cells, resistance: 1 },
    cell: { back: '0.4 - 0.3 * sin(t)', front: '0.6 - 0.3 * sin(t)', prescribedFlow, permeability: 0 },
    ions: { A: salt(1, 0.1), B: salt(-1, 0.2) },
    actin: { adhesion: 1, drag: 1, molarity: 1 },
    output: { every: '10 steps' },
  });
  return Array.from({ length: 26 }, (_, frame) => profile.filter(({ step }) => step === 250 + 10 * frame));
}

/** At the coarse grid's centres, from the fine sites on either side. No membrane lies between two that differ in x. */
function greatestGap(coarse, fine) {
  const centres = coarse.filter((row, site) => ![-1, 1].some((shift) => coarse[site + shift]?.x_um === row.x_um));
  const gaps = centres.slice(1, -1).map(({ x_um, ion_A_mM }) => {
    const above = fine.findIndex((row) => row.x_um > x_um);
    const [low, high] = [fine[above - 1], fine[above]];
    const share = (x_um - low.x_um) / (high.x_um - low.x_um);
    return Math.abs(ion_A_mM - (1 - share) * low.ion_A_mM - share * high.ion_A_mM);
  });
  return Math.max(...gaps);
}

async function gapsWith(flow) {
  const profiles = [];
  for (const cells of CELLS) {
    profiles.push(await sweptProfiles(cells, flow));
  }
  return CELLS.slice(1).map((_, index) =>
    Math.max(...profiles[index].map((coarse, frame) => greatestGap(coarse, profiles[index + 1][frame]))),
  );
}

async function order() {
  const [carried, still] = [await gapsWith('-0.3 * cos(t)'), await gapsWith(0)];
  const marks = (label, gaps) => ({ label, style: 'marks', points: gaps.map((gap, index) => [CELLS[index], gap]) });
  return {
    title: 'Order in space',
    setup:
      'The membranes follow 4.107 until t = 1, with a step of 0.002. The paper gives no parameters; here c is 2 inside and 1 outside, D is 0.1 and 0.2, and g is 0.1. A gap is the greatest at 26 times from t = 0.5. The first order comes from upwinding, which still fluid does not need.',
    checks: [
      ...[1, 2, 3].map((index) =>
        near(
          `Order at ${CELLS[index]} cells, in fluid that moves with the cell (Table 4.6)`,
          0.99,
          Math.log2(carried[index - 1] / carried[index]),
          0.15,
          3,
        ),
      ),
      atLeast('Order from 64 to 1024 cells, in still fluid', 0.99, Math.log2(still[0] / still[3]) / 3),
    ],
    plot: {
      xLabel: 'Cells',
      yLabel: 'Greatest gap from twice the cells',
      isLogarithmic: true,
      lines: [
        marks('Moving fluid', carried),
        marks('Still fluid', still),
        { label: 'First order', points: carried.map((_, index) => [CELLS[index], carried[0] / 2 ** index]) },
      ],
    },
  };
}

/** 4.52 to 4.69, solved for two like ions. */
function linearSpeed({ flux, bias, adhesion }) {
  const resistance = 1 / (8500 + (2 * 170) / 50);
  const [fraction, length, permeability] = [0.02, 50, 1e-4];
  const grip = (adhesion * fraction * length) / (2 * 500);
  const pressure = ((fraction * length) / 2) * (adhesion + 1 + grip);
  const stiffness = 1 + permeability * MOLAR_ENERGY * 2 * 170 ** 2 * resistance;
  const drive = permeability * MOLAR_ENERGY * 170 * resistance * bias;
  const pull = (flux / fraction) * (grip * stiffness + permeability * pressure);
  return (pull - drive) / ((1 + grip) * stiffness + permeability * pressure);
}

function steadyRun({ flux, bias, adhesion }, law = { conductance: `${8500e-6 / MOLAR_ENERGY} mol^2/J m^2 s` }) {
  const channels = { ...law, pump: `${bias / 2} mM um/s * side` };
  return simulate({
    model: 'ion-migration',
    time: { end: '2000 s', step: '5 s' },
    domain: { length: '100 um', spacing: '0.5 um', clamped: true },
    cell: { back: '10 um', front: '60 um' },
    ions: { Na: ion(1, channels), Cl: ion(-1, channels) },
    actin: { flux: `${flux} um/s`, adhesion: `${adhesion} Pa s/um^2` },
    output: { every: '100 s' },
  });
}

async function speed() {
  const both = { flux: 2e-4, bias: -0.625, adhesion: 1e4 };
  const pumps = { ...both, flux: 0 };
  const speedOf = ({ series }) => 1000 * series.at(-1).speed_um_s;
  const run = await steadyRun(both);
  const goldman = await steadyRun(pumps, { permeability: '50 um/s' });
  const sweep = [];
  for (const adhesion of [1, 100, 1000, 1e5]) {
    sweep.push([adhesion, speedOf(await steadyRun({ ...both, adhesion }))]);
  }
  const theory = (adhesion) => 1000 * linearSpeed({ ...both, adhesion });
  return {
    title: 'Steady speed',
    setup:
      'The default cell, 50 µm long, in a clamped bath with 170 mM of each of two ions, at 2000 s. D is 1 µm²/s, g RT is 8500 mM µm/s, the pumps differ by 0.625 mM µm/s, and the actin flux is 0.2 nm/s.',
    checks: [
      within('Speed', 9.2094, speedOf(run), 0.01, ' nm/s'),
      within('Pumps alone, with the Goldman law', 1000 * linearSpeed(pumps), speedOf(goldman), 0.01, ' nm/s'),
      atMost(
        'Relative gap from the linear theory, for adhesion from 1 to 10⁵',
        0.01,
        Math.max(...sweep.map(([adhesion, measured]) => Math.abs(measured / theory(adhesion) - 1))),
      ),
      within('Actin after 18 µm of travel', 1, run.series.at(-1).actin_um, 0.001, ' µm'),
    ],
    plot: {
      xLabel: 'Adhesion, Pa s/µm²',
      yLabel: 'Speed, nm/s',
      isLogarithmic: true,
      lines: [
        { label: 'Measured', style: 'marks', points: [...sweep, [1e4, speedOf(run)]] },
        {
          label: 'Linear theory',
          points: Array.from({ length: 26 }, (_, at) => [10 ** (at / 5), theory(10 ** (at / 5))]),
        },
      ],
    },
  };
}

async function relaxation(law) {
  const mobile = (valence, diffusivity, inside) => ion(valence, { diffusivity, inside, outside: '100 mM', ...law });
  return simulate({
    model: 'ion-migration',
    time: { end: '300 s' },
    domain: { length: '40 um', spacing: '0.25 um' },
    cell: { back: '15 um', front: '25 um', stiffness: '2e4 Pa/um', restLength: '8 um' },
    ions: {
      Na: mobile(1, '13 um^2/s', '170 mM + 3 mM * (x / (1 um) - 20)'),
      Cl: mobile(-1, '20 um^2/s', '70 mM + 3 mM * (x / (1 um) - 20)'),
      protein: ion(-1, { diffusivity: '5 um^2/s', inside: '100 mM', outside: 0 }),
    },
    actin: { initial: '0.02 + 0.001 * (x / (1 um) - 20)' },
    output: { every: '10 steps' },
  });
}

async function energy() {
  const runs = {
    Linear: await relaxation({ conductance: '4e-8 mol^2/J m^2 s' }),
    Goldman: await relaxation({ permeability: '1 um/s' }),
  };
  const checks = Object.entries(runs).flatMap(([law, { series }]) => {
    const energies = series.map((row) => row.free_energy_Pa_um);
    const rise = Math.max(...energies.slice(1).map((value, index) => value - energies[index]));
    const { inside_protein_mM: protein, potential_back_mV: potential, length_um: length } = series.at(-1);
    const donnan = (-MOLAR_ENERGY / 96.48533) * Math.asinh(protein / 200);
    return [
      atMost(`${law}: greatest rise, over the whole fall`, 1e-9, rise / (energies[0] - energies.at(-1))),
      atMost(`${law}: greatest charge, mM`, 1e-9, most(series, 'max_charge_mM')),
      within(`${law}: last potential, against Donnan's`, donnan, potential, 0.001, ' mV'),
      within(`${law}: protein kept`, 1000, protein * length, 0.01, ' mM µm'),
    ];
  });
  return {
    title: 'Free energy',
    setup:
      'An elastic cell with trapped protein, uneven salt and uneven actin comes to rest, under each law of the channels.',
    checks,
    plot: {
      xLabel: 'Time, s',
      yLabel: 'Free energy over the last, Pa µm',
      isLogarithmic: true,
      lines: Object.entries(runs).map(([label, { series }]) => ({
        label,
        points: series
          .map((row) => [row.time_s, row.free_energy_Pa_um - series.at(-1).free_energy_Pa_um])
          .filter(([time, excess]) => time > 0 && excess > 1),
      })),
    },
  };
}

export const quick = { 'ion-migration-order': order, 'ion-migration-speed': speed, 'ion-migration-energy': energy };
export const studies = quick;
