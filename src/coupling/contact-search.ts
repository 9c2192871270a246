import { perAxis } from '../grid/grid.js';
import type { Slab } from '../grid/slab.js';
import { type Struct, Workspace } from '../threads/arena.js';

const RECORD_BYTES = 56;
/** A bin is at least this many grid cells wide, which covers the range of contact. */
const BIN_CELLS = 2;

/** Finds how far each placed point must give way to other bodies: see kernels/contact. */
export class ContactSearch {
  private readonly job: Struct<'Contact'>;
  private readonly records: Workspace;

  constructor(
    private readonly slab: Slab,
    coupling: Struct<'Coupling'>,
  ) {
    const { grid, order, planes, firstPlane, endPlane } = slab;
    const { arena } = slab.team;
    const bins = perAxis((index) => Math.max(1, Math.floor(grid.cells[order[index]] / BIN_CELLS)));
    const binOf = (plane: number): number => Math.floor((plane * bins[0]) / planes);
    const firstBin = binOf(firstPlane) - 1;
    const keptBins = Math.min(bins[0], binOf(endPlane - 1) + 2 - firstBin);
    this.records = new Workspace(arena);
    this.job = arena.struct('Contact', {
      coupling,
      binCounts: arena.int32(bins).byteOffset,
      periodic: arena.int32(order.map((axis) => Number(!grid.walled[axis]))).byteOffset,
      firstBin,
      keptBins,
      starts: arena.int32(keptBins * bins[1] * bins[2] + 2).byteOffset,
    });
  }

  /** `gap` is in µm, and `points` bounds the number that are placed. */
  run(gap: number, points: number): void {
    const { team, grid } = this.slab;
    this.job.set({ gap: gap / grid.spacing, records: this.records.reserve(RECORD_BYTES * points) });
    team.kernels.binPoints(this.job.pointer);
    team.run('separatePoints', this.job);
  }
}
