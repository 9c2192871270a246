// Applies the scenario's drive to the fluid.
import type { Drive, FluidSolver } from '../../fluid/fluid-solver.js';
import { Field } from '../../grid/field.js';
import { cellCount } from '../../grid/grid.js';
import { sumInOrder } from '../../grid/sums.js';
import { driveAt } from './drive.js';
import type { Layout } from './layout.js';

/** With a vessel, the body force acts only on what is inside it, and so reaches the grid as a spread force does. */
export class Forcing {
  /** For each grid cell, the share that lies within the vessel's tethered sheet. */
  private readonly lumen?: Field;
  private lumenGain = 1;
  private drive!: Drive;

  constructor(
    private readonly fluid: FluidSolver,
    private readonly layout: Layout,
  ) {
    const vessel = layout.room.walls.find(({ name }) => name === 'vessel');
    if (vessel) {
      const lumen = (this.lumen = new Field(fluid.slab, 'centre'));
      lumen.forEachValue((index, position) => {
        const depth = (vessel.shape.clearance(position) + vessel.offset) / fluid.slab.grid.spacing;
        lumen.values[index] = Math.min(1, Math.max(0, depth + 0.5));
      });
    }
  }

  /** A collective, before the first step. */
  async prepare(): Promise<void> {
    const { lumen } = this;
    const { grid, communicator, firstPlane, thickness } = this.fluid.slab;
    if (lumen && this.layout.settings.fluid.equations === 'stokes' && !grid.walled.includes(true)) {
      const rows = Array.from({ length: thickness }, (_, index) => [
        firstPlane + index,
        lumen.interior(firstPlane + index).reduce((sum, share) => sum + share),
      ]);
      // The solver takes the mean force away. This leaves the full force inside, and its opposite spread outside.
      this.lumenGain = 1 / (1 - (await sumInOrder(communicator, rows, 1))[0] / cellCount(grid));
    }
  }

  setTime(time: number): void {
    this.drive = driveAt(this.layout.settings, time);
    this.fluid.setDrive(this.lumen ? { ...this.drive, bodyForce: [0, 0, 0] } : this.drive);
  }

  /** Follows each spreading. */
  addToSpreadForce(): void {
    const { lumen, fluid } = this;
    this.drive.bodyForce.forEach((force, axis) => {
      if (lumen && force !== 0) {
        fluid.force[axis].blend(lumen, { gain: this.lumenGain * force * fluid.slab.grid.spacing ** 3 });
      }
    });
  }
}
