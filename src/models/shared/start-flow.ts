import { RunError } from '../../errors.js';
import { solveCreepingFlow } from '../../fluid/creeping-flow.js';
import type { FluidSolver } from '../../fluid/fluid-solver.js';
import { startFromFormula } from '../../fluid/initial-flow.js';
import { formatPoint } from '../../format.js';
import type { Fluid } from './box-schema.js';

const STEADY_TOLERANCE = 1e-12;

/** Sets the scenario's initial flow, for the drive that the solver has, and leaves every ghost fresh. */
export async function startFlow(fluid: FluidSolver, { initial }: Fluid): Promise<void> {
  if (initial === 'steady') {
    await solveCreepingFlow(fluid, STEADY_TOLERANCE);
  } else if (initial !== 'rest') {
    await startFromFormula(fluid, (axis, position) => {
      const value = initial[axis].evaluate(position);
      if (!Number.isFinite(value)) {
        throw new RunError(`fluid.initial[${axis}] is not a finite number at ${formatPoint(position)}.`);
      }
      return value;
    });
  }
  await fluid.refresh();
}
