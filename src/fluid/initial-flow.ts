import type { Axis, Vector } from '../grid/grid.js';
import type { FluidSolver } from './fluid-solver.js';

/** Sets the velocity to the divergence-free part of a given one, and the pressure to zero. */
export async function startFromFormula(
  fluid: FluidSolver,
  velocityAt: (axis: Axis, position: Vector) => number,
): Promise<void> {
  for (const field of fluid.velocity) {
    const axis = field.location as Axis;
    const hasWall = fluid.slab.grid.walled[axis];
    field.forEachValue((index, position) => {
      field.values[index] = hasWall && position[axis] === 0 ? 0 : velocityAt(axis, position);
    });
    field.fillGhosts();
  }
  await fluid.project();
  fluid.pressure.values.fill(0);
  fluid.potential.values.fill(0);
}
