import { PointSet } from '../../coupling/point-set.js';
import type { Arena, Struct } from '../../threads/arena.js';

/** A cell or a patch of wall, in a node's memory. Arrays hold x, y, z for each point. */
export class Body {
  readonly struct: Struct<'Body'>;
  readonly positions: Float64Array;
  readonly velocities: Float64Array;
  readonly forces: Float64Array;
  /** The body where it is, and where its forces are taken. Without a predictor the two are one. */
  readonly current: PointSet;
  readonly trial: PointSet;
  /** Steps in a row on which the velocity jumped, in an array so that it travels with the body. */
  readonly jolts = new Float64Array(1);

  constructor(arena: Arena, count: number, hasTrial: boolean) {
    this.positions = arena.float64(3 * count);
    this.velocities = arena.float64(3 * count);
    this.forces = arena.float64(3 * count);
    const arrays = { positions: this.positions, forces: this.forces, velocities: arena.float64(3 * count) };
    this.current = new PointSet(arena, arrays);
    this.trial = hasTrial ? new PointSet(arena, { ...arrays, positions: arena.float64(3 * count) }) : this.current;
    this.struct = arena.struct('Body', {
      count,
      positions: this.positions.byteOffset,
      trial: this.trial.arrays.positions.byteOffset,
      velocities: this.velocities.byteOffset,
      interpolated: arrays.velocities.byteOffset,
      forces: this.forces.byteOffset,
    });
  }

  get id(): number {
    return this.current.id;
  }

  set id(id: number) {
    this.current.id = id;
    this.trial.id = id;
  }

  /** All that later steps depend on. */
  get state(): Float64Array[] {
    return [this.positions, this.velocities, this.jolts];
  }
}
