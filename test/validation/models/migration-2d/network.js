// A network that diffuses or swells, where the answer is known exactly.
import { simulate, within } from '../../support.js';

const UNIT_BOX = {
  model: 'migration-2d',
  units: 'dimensionless',
  domain: { size: [1, 1], spacing: 1 / 32 },
  time: { end: 1 },
  cell: { shape: { kind: 'circle', radius: 0.25 } },
  solute: { diffusivity: 1, outside: 0 },
  actin: { fraction: 0.1, molarity: 1, drag: 1, adhesion: 3 },
  output: { fields: { include: [] } },
};

/** The first zero of the slope of J₁. */
const BESSEL_ZERO = 1.841184;

/** θ / θ* at a pressure, for RT ρ = 1 (III.21). */
const compression = (pressure) => (pressure + Math.sqrt(2 + pressure ** 2)) / Math.SQRT2;

export async function network() {
  const diffusing = await simulate(UNIT_BOX, [
    'fluid.viscosity=1e6',
    'actin.pressure=1e-3 * (x - 0.5)',
    'time={end: 0.01, step: 5e-5}',
    'output.every=0.005',
  ]);
  const [, early, late] = diffusing.series.map((row) => row.loss_adhesion_aW_um);
  const diffusivity = Math.SQRT2 / (0.1 * 4);
  const swelling = await simulate(UNIT_BOX, [
    'actin.pressure=1',
    'membrane={stiffness: 0.3, permeability: 0.5}',
    'time={end: 1.2, step: 0.004}',
  ]);
  const last = swelling.series.at(-1);
  return {
    title: 'The network alone',
    setup:
      'A circle of radius 0.25 on 32² cells, with RT ρ = 1. Held still by a very viscous fluid, a tilt of σ decays at (1.8412 / R)² / θ′ (η + η_st). From σ = 1, with no solute, the cell swells until σ = k_elas = 0.3.',
    checks: [
      within('Rate of decay', diffusivity * (BESSEL_ZERO / 0.25) ** 2, Math.log(early / late) / 0.01, 0.02),
      within(
        'Swollen area over the first',
        compression(1) / compression(0.3),
        last.area_um2 / swelling.series[0].area_um2,
        0.01,
      ),
      within('Last pressure', 0.3, last.actin_pressure_Pa, 0.01),
    ],
  };
}
