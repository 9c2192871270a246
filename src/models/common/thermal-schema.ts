import type { Quantities } from '../../scenario/quantities.js';

/** In Pa / (mM K). */
const GAS_CONSTANT = 8.31446261815324;

/** Without units, the temperature stands for RT itself. */
export function thermalKeys(quantities: Quantities) {
  return {
    temperature: quantities.value('temperature', 'positive').prefault(quantities.isDimensionless ? 1 : '300 K'),
  };
}

/** RT, in Pa / mM. */
export function molarEnergy({ temperature, units }: { temperature: number; units?: 'dimensionless' }): number {
  return units ? temperature : GAS_CONSTANT * temperature;
}
