// The pump-leak cell at rest, its free energy, and the effects of its transporters.
import { atMost, between, check, example, round, simulate, within } from '../support.js';

const EXAMPLE = example('cell-volume');
const STILL_BATH = ['ions.Na.outside=145 mM', 'ions.Cl.outside=125 mM'];
const STEADY_PUMP = 'pump=160 mM um/s * Na / (Na + 25 mM)';

async function rest() {
  const ion = (valence, inside, outside, conductance) => ({
    valence,
    inside: `${inside} mM`,
    outside: `${outside} mM`,
    conductance: `${conductance} mol^2/J m^2 s`,
  });
  const { series } = await simulate({
    model: 'cell-volume',
    time: { end: '1000 s', step: '5 s' },
    cell: { volume: '2 pL', permeability: '3e-11 m/s Pa', impermeants: { concentration: '90 mM' } },
    ions: { Na: ion(1, 10, 140, 7.5e-9), K: ion(1, 140, 5, 2.5e-7), Cl: ion(-1, 60, 145, 1.25e-7) },
    pump: `${(2 / 3) * 7.5e-9 * 2494.353} mol/m^2 s`,
  });
  return {
    title: 'At rest under the pump',
    setup: 'Channels for Na, K and Cl, and a pump with 3p = 2 g_Na RT, in a bath of 140, 5 and 145 mM.',
    checks: [
      within('Volume over the first', 0.74473, series.at(-1).relative_volume, 1e-3),
      within('Potential', -46.34, series.at(-1).potential_mV, 1e-3, ' mV'),
    ],
  };
}

async function energy() {
  const { series } = await simulate(EXAMPLE, [
    ...STILL_BATH,
    'pump=0',
    'cell.pressure=200 kPa * (v / (2 pL) - 1)',
    'carbonDioxide.inside=5 mM',
    'time={end: 400 s, step: 1 s}',
  ]);
  const rises = series.slice(1).map((row, index) => row.free_energy_pN_um - series[index].free_energy_pN_um);
  const last = series.at(-1);
  const nernst = [145 / last.inside_Na_mM, 5 / last.inside_K_mM, last.inside_Cl_mM / 125, last.inside_HCO3_mM / 25].map(
    (ratio) => 25.852 * Math.log(ratio),
  );
  return {
    title: 'With no pump',
    setup:
      'The example with every passive mechanism, an elastic cell, and a steady bath that is at chemical equilibrium.',
    checks: [
      atMost(
        'Greatest rise of the free energy in a step, over its first value',
        1e-10,
        Math.max(...rises) / series[0].free_energy_pN_um,
      ),
      atMost(
        'Greatest charge after the first step, mM',
        1e-9,
        Math.max(...series.slice(1).map(({ charge_mM }) => Math.abs(charge_mM))),
      ),
      atMost(
        "Greatest gap of an ion's Nernst potential from the last potential, mV",
        0.01,
        Math.max(...nernst.map((value) => Math.abs(value - last.potential_mV))),
      ),
    ],
    plot: {
      xLabel: 't, s',
      yLabel: 'Free energy, pJ',
      lines: [
        { label: 'No pump', points: series.slice(0, 60).map((row) => [row.time_s, 1e-6 * row.free_energy_pN_um]) },
      ],
    },
  };
}

async function transporters() {
  const volumeOf = async (...sets) =>
    (await simulate(EXAMPLE, [...STILL_BATH, STEADY_PUMP, 'time={end: 100 s, step: 2 s}', ...sets])).series.at(-1)
      .relative_volume;
  const [all, ...without] = [await volumeOf(), await volumeOf('nhe.rate=0'), await volumeOf('nkcc.rate=0')];
  const early = [];
  for (const step of [0.004, 0.002, 0.001]) {
    early.push((await simulate(EXAMPLE, [`time={end: 0.1 s, step: ${step} s}`])).series.at(-1).inside_Na_mM);
  }
  const [fast, instant] = [
    await volumeOf('carbonDioxide.hydration=1e7 1/s'),
    await volumeOf('carbonDioxide.hydration=instant'),
  ];
  return {
    title: 'Transporters',
    setup: 'The example with a steady bath and pump, at 100 s.',
    checks: [
      ...['NHE', 'NKCC'].map((name, index) =>
        check(`Volume without ${name}`, `under ${round(all, 4)}`, round(without[index], 4), without[index] < all),
      ),
      atMost('Relative gap in volume between hydration at 10⁷ /s and instant', 1e-6, Math.abs(fast / instant - 1)),
      between('Order in time of Na at 0.1 s', 0.9, 1.1, Math.log2((early[0] - early[1]) / (early[1] - early[2]))),
    ],
  };
}

export const quick = {
  'cell-volume-rest': rest,
  'cell-volume-energy': energy,
  'cell-volume-transporters': transporters,
};
export const studies = quick;
