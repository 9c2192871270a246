// Stops a run that has gone unstable. Nothing here alters the solution.
import type { FluidProperties } from '../../fluid/fluid-solver.js';
import { formatNumber, formatPoint } from '../../format.js';
import type { Vector } from '../../grid/grid.js';
import { MoveFault } from '../../kernels/generated/bindings.js';
import type { Body } from '../../membrane/body.js';
import { pointAt } from '../../membrane/vector.js';
import { InstabilityError } from '../model.js';
import type { Structures } from './structures.js';

/**
 * A step slightly too large does not blow up: points flip back and forth, and the cell drifts. In a smooth run a point's
 * displacement changes from one step to the next by far less than this share of a grid cell.
 */
const JOLT = 0.02;
/** A sudden start jolts too, but dies away within a few steps. */
const JOLTS_OF_WARNING = 5;
const JOLTS_IN_A_ROW = 40;

/** How far past the limits of explicit advection the fluid must be before it counts as lost. */
const RUNAWAY = 100;

function troubleOf(body: Body, cellsPerSpeed: number, isTrial: boolean): string | undefined {
  const fault: MoveFault = body.struct.get('fault');
  if (fault === MoveFault.TooFast) {
    const cells = Math.sqrt(body.struct.get('squaredSpeed')) * cellsPerSpeed;
    return Number.isFinite(cells)
      ? `moved ${formatNumber(cells)} grid cells in one step`
      : 'has a velocity that is not finite';
  }
  if (fault === MoveFault.ThroughWall) {
    return 'crossed a wall';
  }
  if (isTrial) {
    return undefined;
  }
  const jolt = Math.sqrt(body.struct.get('squaredJolt')) * cellsPerSpeed;
  body.jolts[0] = jolt > JOLT ? body.jolts[0] + 1 : 0;
  return body.jolts[0] < JOLTS_IN_A_ROW
    ? undefined
    : `oscillates from step to step, by ${formatNumber(jolt, 2)} of a grid cell`;
}

/** Checks the move that the bodies have just made. `cellsPerSpeed` is Δt/h. */
export function guardStructures({ owned, layout }: Structures, cellsPerSpeed: number, isTrial: boolean): void {
  for (const { id, bodies } of owned) {
    for (const body of bodies) {
      const trouble = troubleOf(body, cellsPerSpeed, isTrial);
      if (trouble) {
        const point = body.struct.get('worstPoint');
        const position = pointAt(body.positions, point);
        const place = position.every(Number.isFinite) ? ` at ${formatPoint(position)}` : '';
        throw new InstabilityError(`point ${point} of ${layout.describe(id)}${place} ${trouble}`);
      }
    }
  }
}

/** Whether some body has begun to oscillate, while a smaller step can still save it. */
export function isQuivering({ lists }: Structures): boolean {
  return lists.all.bodies.some(({ jolts }) => jolts[0] >= JOLTS_OF_WARNING);
}

export function guardFluid(
  { speed, position }: { speed: number; position: Vector },
  { density, viscosity, spacing }: FluidProperties & { spacing: number },
  timeStep: number,
): void {
  if (!Number.isFinite(speed)) {
    throw new InstabilityError(`the fluid's velocity is not finite in the plane through ${formatPoint(position)}`);
  }
  const cells = (speed * timeStep) / spacing;
  if (cells > RUNAWAY && density * speed ** 2 * timeStep > RUNAWAY * viscosity) {
    throw new InstabilityError(
      `the fluid at ${formatPoint(position)} crosses ${formatNumber(cells)} grid cells in one step`,
    );
  }
}
