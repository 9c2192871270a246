// Keeps surfaces apart below the scale of the grid, where equal and opposite forces would cancel as they are spread.
// Each point finds the points of other bodies that face it, and gives way along its normal if the gap is too small.
// In the placed batches, `forces` hold unit normals and `velocities` get the shifts.
import { wrap } from './simd';
import { Coupling, POINT, PointBatch } from './stencil';
import { entry, Thread } from './thread';
import { dotAt } from './triple';

/** In grid cells. It is within the two planes of points that a node is lent, and within one bin. */
const RANGE = 1.5;
/** Surfaces further through each other than this are the far sides of thin cells. */
const DEEPEST = 0.75;
/** Position in grid cells and normal, in storage order; the batch; the address for the shift, or null for a guest. */
const RECORD = 56;

@unmanaged
export class Contact {
  coupling: Coupling;
  /** In grid cells. */
  gap: f64;
  /** Three int32 each, in storage order: bins in the whole domain, and whether the axis is periodic. */
  binCounts: usize;
  periodic: usize;
  /** The bins across planes that this node keeps. */
  firstBin: i32;
  keptBins: i32;
  /** An int32 for each bin, and two more. */
  starts: usize;
  records: usize;

  bins(axis: i32): i32 {
    return load<i32>(this.binCounts + axis * 4);
  }

  isPeriodic(axis: i32): bool {
    return load<i32>(this.periodic + axis * 4) != 0;
  }

  binOf(axis: i32, position: f64): i32 {
    const cells = this.coupling.slab.cells(axis);
    return (wrap(<i32>floor(position), cells) * this.bins(axis)) / cells;
  }

  /** The first record of a bin. */
  // @inline
  start(bin: i32): usize {
    return this.records + load<i32>(this.starts + bin * 4) * RECORD;
  }

  /** For a bin that is not empty. Its records are in the order of their bodies. */
  // @inline
  holdsOnly(bin: i32, body: i32): bool {
    return load<i32>(this.start(bin), 48) == body && load<i32>(this.start(bin + 1) - RECORD, 48) == body;
  }

  /** −1 if this node does not keep the bin. */
  binIndex(plane: i32, row: i32, column: i32): i32 {
    const kept = wrap(plane - this.firstBin, this.bins(0));
    return kept < this.keptBins ? (kept * this.bins(1) + row) * this.bins(2) + column : -1;
  }
}

function scaled(coupling: Coupling, point: usize, axis: i32): f64 {
  return load<f64>(point + coupling.coordinate(axis)) * coupling.inverseSpacing;
}

function binOfPoint(contact: Contact, point: usize): i32 {
  const coupling = contact.coupling;
  const plane = contact.binOf(0, scaled(coupling, point, 0));
  return contact.binIndex(
    plane,
    contact.binOf(1, scaled(coupling, point, 1)),
    contact.binOf(2, scaled(coupling, point, 2)),
  );
}

function writeRecord(coupling: Coupling, index: i32, at: i32, record: usize): void {
  const batch = entry<PointBatch>(coupling.batches, index);
  const home = coupling.home(batch.positions + at);
  for (let axis = 0; axis < 3; axis++) {
    store<f64>(record + axis * 8, scaled(coupling, batch.positions + at, axis));
    store<f64>(record + axis * 8, load<f64>(batch.forces + at + coupling.coordinate(axis)), 24);
  }
  store<i32>(record, index, 48);
  store<usize>(
    record,
    home >= coupling.slab.firstPlane && home < coupling.slab.endPlane ? batch.velocities + at : 0,
    52,
  );
}

/** A counting sort, which keeps the points of a bin in their global order. Returns the number of records. */
export function binPoints(contact: Contact): i32 {
  const coupling = contact.coupling;
  const bins = contact.keptBins * contact.bins(1) * contact.bins(2);
  memory.fill(contact.starts, 0, (bins + 2) * 4);
  for (let pass = 0; pass < 2; pass++) {
    for (let index = 0; index < coupling.batchCount; index++) {
      const batch = entry<PointBatch>(coupling.batches, index);
      for (let at = 0; at < batch.count * POINT; at += POINT) {
        const bin = binOfPoint(contact, batch.positions + at);
        const counter = contact.starts + (bin + 2 - pass) * 4;
        if (bin >= 0) {
          if (pass == 1) {
            writeRecord(coupling, index, at, contact.records + load<i32>(counter) * RECORD);
          }
          store<i32>(counter, load<i32>(counter) + 1);
        }
      }
    }
    for (let bin = 2; bin < bins + 2 && pass == 0; bin++) {
      store<i32>(
        contact.starts + bin * 4,
        load<i32>(contact.starts + bin * 4) + load<i32>(contact.starts + bin * 4 - 4),
      );
    }
  }
  return load<i32>(contact.starts + bins * 4);
}

/** Adds each facing point's weight, and its weight times its gap, to the pair at `sums`. A triple of scratch follows it. */
function meetBin(contact: Contact, record: usize, bin: i32, sums: usize): void {
  const end = contact.start(bin + 1);
  const body = load<i32>(record, 48);
  const slab = contact.coupling.slab;
  const periods = f64x2(slab.planes, slab.rows);
  const inverses = f64x2(contact.isPeriodic(0) ? 1.0 / slab.planes : 0, contact.isPeriodic(1) ? 1.0 / slab.rows : 0);
  const lastPeriod = <f64>slab.columns;
  const lastInverse = contact.isPeriodic(2) ? 1 / lastPeriod : 0;
  const offset = sums + 16;
  for (let other = contact.start(bin); other < end; other += RECORD) {
    let planar = f64x2.sub(v128.load(other), v128.load(record));
    let last = load<f64>(other, 16) - load<f64>(record, 16);
    planar = f64x2.sub(planar, f64x2.mul(periods, f64x2.nearest(f64x2.mul(planar, inverses))));
    last -= lastPeriod * nearest(last * lastInverse);
    const squares = f64x2.mul(planar, planar);
    const squared = f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1) + last * last;
    if (squared < RANGE * RANGE && load<i32>(other, 48) != body) {
      const facing = -dotAt(record + 24, other + 24);
      v128.store(offset, planar);
      store<f64>(offset, last, 16);
      const gap = (dotAt(offset, record + 24) - dotAt(offset, other + 24)) / sqrt(2 + 2 * facing);
      if (facing > 0 && gap > -DEEPEST) {
        const closeness = 1 - squared / (RANGE * RANGE);
        const weight = facing * closeness * closeness * closeness * closeness;
        store<f64>(sums, load<f64>(sums) + weight);
        store<f64>(sums, load<f64>(sums, 8) + weight * gap, 8);
      }
    }
  }
}

/** The first bin to search along an axis, and the one past the last, before wrapping. */
function searchFrom(contact: Contact, axis: i32, bin: i32): i32 {
  return contact.bins(axis) < 3 || (bin == 0 && !contact.isPeriodic(axis)) ? 0 : bin - 1;
}

function searchTo(contact: Contact, axis: i32, bin: i32): i32 {
  const bins = contact.bins(axis);
  return bins < 3 || (bin == bins - 1 && !contact.isPeriodic(axis)) ? bins : bin + 2;
}

/**
 * Lists, as int32, the bins around a record's own that hold any point, and returns their number. It returns 0 if all
 * those points are of the record's body, as most are.
 */
function listBins(contact: Contact, record: usize, list: usize): i32 {
  const plane = contact.binOf(0, load<f64>(record));
  const row = contact.binOf(1, load<f64>(record, 8));
  const column = contact.binOf(2, load<f64>(record, 16));
  const body = load<i32>(record, 48);
  let count = 0;
  let isAlone: bool = true;
  for (let i = searchFrom(contact, 0, plane); i < searchTo(contact, 0, plane); i++) {
    for (let j = searchFrom(contact, 1, row); j < searchTo(contact, 1, row); j++) {
      const line = contact.binIndex(i, wrap(j, contact.bins(1)), 0);
      for (let k = searchFrom(contact, 2, column); k < searchTo(contact, 2, column); k++) {
        const bin = line + wrap(k, contact.bins(2));
        if (contact.start(bin) < contact.start(bin + 1)) {
          store<i32>(list + 4 * count++, bin);
          isAlone = isAlone && contact.holdsOnly(bin, body);
        }
      }
    }
  }
  return isAlone ? 0 : count;
}

function shiftPoint(contact: Contact, record: usize, list: usize, count: i32, sums: usize): void {
  v128.store(sums, f64x2.splat(0));
  for (let index = 0; index < count; index++) {
    const bin = load<i32>(list + 4 * index);
    if (!contact.holdsOnly(bin, load<i32>(record, 48))) {
      meetBin(contact, record, bin, sums);
    }
  }
  // Each side takes half of the shortfall, and less where the other surface is only at the edge of the range.
  const shortfall = max(0, contact.gap * load<f64>(sums) - load<f64>(sums, 8)) / max(load<f64>(sums), 0.25);
  const distance = (0.5 * shortfall) / contact.coupling.inverseSpacing;
  for (let axis = 0; axis < 3; axis++) {
    store<f64>(
      load<usize>(record, 52) + contact.coupling.coordinate(axis),
      -distance * load<f64>(record + axis * 8, 24),
    );
  }
}

/** Bins are claimed in runs of this many, as the work lies unevenly among them. */
const CLAIMED_BINS = 256;

export function separatePoints(contact: Contact, thread: Thread): void {
  const bins = contact.keptBins * contact.bins(1) * contact.bins(2);
  const list = thread.scratch + 48;
  for (let first = CLAIMED_BINS * thread.claim(); first < bins; first = CLAIMED_BINS * thread.claim()) {
    for (let bin = first; bin < min(first + CLAIMED_BINS, bins); bin++) {
      let count = -1;
      for (let record = contact.start(bin); record < contact.start(bin + 1); record += RECORD) {
        if (load<usize>(record, 52) != 0) {
          count = count < 0 ? listBins(contact, record, list) : count;
          shiftPoint(contact, record, list, count, thread.scratch);
        }
      }
    }
  }
}
