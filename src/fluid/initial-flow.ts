import { RunError } from '../errors.js';
import type { Axis, Vector } from '../grid/grid.js';
import type { FluidSolver } from './fluid-solver.js';

const STEADY_TOLERANCE = 1e-12;
const MOST_ITERATIONS = 2000;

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

/** Finds the creeping flow of the present drive. Flow along walls is exact after one iteration. */
export async function startFromSteadyFlow(fluid: FluidSolver): Promise<void> {
  const { slab, potential, pressure, velocity } = fluid;
  const largest = (field: typeof potential): number =>
    field.planes(slab.firstPlane, slab.thickness).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    await fluid.advance(Infinity, false);
    const scale = Math.max(...[...velocity, pressure].map(largest));
    const [correction, size] = await slab.communicator.allReduce([largest(potential), scale], 'max');
    if (correction <= STEADY_TOLERANCE * size * Math.max(...slab.grid.cells)) {
      return;
    }
  }
  throw new RunError(`The steady flow was not found in ${MOST_ITERATIONS} iterations. Set fluid.initial to rest.`);
}
