// The steady cell's speed, its power, and its cost in ATP.
import { atMost, near, simulate, within } from '../support.js';

const ACTIN = ['actin.flux=0.2 nm/s'];
const PUMPS = ['front.pump=-6.25e-7 mol/m^2 s', 'back.pump=6.25e-7 mol/m^2 s'];
const ONE_PUMP = ['front.pump=-3.16e-5 mol/m^2 s'];

async function steady(...sets) {
  return (await simulate({ model: 'migration-1d', time: { end: '1 s' } }, sets)).series[0];
}

/** II.51, for Table S1 with both drives. */
function linearSpeed(adhesion) {
  const [osmotic, resistance, permeability] = [2494.34 / 1251, 20, 5e-3];
  const membrane = 2 + permeability * (resistance + 0.02 + 340 * osmotic);
  const share = (permeability * resistance) / membrane;
  return ((adhesion + share) * 2e-4 + osmotic * share * 0.625) / (0.02 * adhesion + 2 / 3 + resistance * (1 - share));
}

async function speeds() {
  const [actin, pumps, both] = [await steady(...ACTIN), await steady(...PUMPS), await steady(...ACTIN, ...PUMPS)];
  const afloat = await steady(
    ...ACTIN,
    'actin.adhesion=0',
    'actin.drag=1e4 Pa s/um^2',
    ...['front', 'back'].map((end) => `${end}.permeability=1e-3 um/Pa s`),
  );
  const sweep = await simulate({ model: 'migration-1d', time: { end: '24 s' }, output: { every: '1 s' } }, [
    ...ACTIN,
    ...PUMPS,
    'actin.adhesion=1 Pa s/um^2 * 10^(t / (4 s))',
  ]);
  const rows = sweep.series.map((row) => ({ ...row, adhesion: 10 ** (row.time_s / 4) }));
  const worst = (expected) => Math.max(...rows.map((row) => Math.abs(row.speed_um_s / expected(row) - 1)));
  return {
    title: 'Speeds',
    setup:
      'Table S1, with an actin flux of 0.2 nm/s and opposed pumps of 0.625 mM µm/s. The sweep has both, with adhesion from 1 to 10⁶ Pa s/µm².',
    checks: [
      within('Actin alone', 9.07845, 1000 * actin.speed_um_s, 1e-3, ' nm/s'),
      within('Pumps alone', 0.103042, 1000 * pumps.speed_um_s, 1e-3, ' nm/s'),
      within('Their flux of water', 1.13689, 1000 * pumps.water_flux_um_s, 1e-3, ' nm/s'),
      within('Both', 9.18149, 1000 * both.speed_um_s, 1e-3, ' nm/s'),
      within('No adhesion, η = 10⁴, α = 10⁻³: v θ\\* / j', 0.2107, afloat.speed_um_s / 0.01, 5e-3),
      atMost(
        'Sweep: relative gap from II.31',
        1e-4,
        worst((row) => (row.adhesion * 2e-4 + 20 * row.water_flux_um_s) / (0.02 * row.adhesion + 2 / 3 + 20)),
      ),
      atMost(
        'Sweep: relative gap from the linear II.51',
        1e-4,
        worst((row) => linearSpeed(row.adhesion)),
      ),
    ],
    plot: {
      xLabel: 'Adhesion, Pa s/µm²',
      yLabel: 'Speed, nm/s',
      isLogarithmic: true,
      lines: [
        { label: 'Nonlinear', style: 'marks', points: rows.map((row) => [row.adhesion, 1000 * row.speed_um_s]) },
        { label: 'II.51', points: rows.map((row) => [row.adhesion, 1000 * linearSpeed(row.adhesion)]) },
      ],
    },
  };
}

async function power() {
  const [actin, both, osmotic] = [await steady(...ACTIN), await steady(...ACTIN, ...PUMPS), await steady(...ONE_PUMP)];
  const forced = await steady(
    ...ACTIN,
    ...ONE_PUMP,
    'front.load=300 Pa',
    'back.pressure=200 Pa',
    'front.concentration=330 mM',
    'actin.activeStress=-2 kPa * (1 - x / (50 um))^2',
  );
  return {
    title: 'Power',
    setup:
      'The same cell. One pump is 31.6 mM µm/s into the front. The forced cell adds a load, myosin, and unequal pressures and baths.',
    checks: [
      within('Input from actin alone', 2.768, actin.input_aW, 1e-3, ' aW'),
      within('Speed with one pump', 2.6033, 1000 * osmotic.speed_um_s, 1e-3, ' nm/s'),
      near(
        'Share of its loss in diffusion, % (printed: 80 to 90)',
        82.9,
        (100 * osmotic.loss_solute_aW) / osmotic.loss_aW,
        0.3,
        4,
      ),
      near('Share in flow, % (printed: 10 to 20)', 17, (100 * osmotic.loss_flow_aW) / osmotic.loss_aW, 0.3, 4),
      atMost(
        'Relative gap of input and loss, at the worst of four cells',
        1e-4,
        Math.max(...[actin, both, osmotic, forced].map((row) => Math.abs(row.input_aW / row.loss_aW - 1))),
      ),
      within('ATP for actin', 8.28, both.atp_actin_aW / 1e3, 1e-3, ' fW'),
      within('ATP for the pumps', 2.337, both.atp_pumps_aW / 1e6, 1e-3, ' pW'),
    ],
  };
}

export const quick = { 'migration-1d-speeds': speeds, 'migration-1d-power': power };
export const studies = quick;
