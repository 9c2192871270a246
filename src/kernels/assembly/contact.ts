// Keeps surfaces apart below the scale of the grid, where equal and opposite forces would cancel as they are spread.
// Each point finds the points of other bodies that face it, and gives way along its normal if the gap is too small.
// In the placed batches, `forces` hold unit normals and `velocities` get the shifts.
import { wrap } from './simd';
import { Coupling, POINT, PointBatch } from './stencil';
import { entry, Thread } from './thread';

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

/** Adds each facing point's weight, and its weight times its gap, to the pair at `sums`. */
function meetBin(contact: Contact, record: usize, bin: i32, sums: usize): void {
  const end = contact.records + load<i32>(contact.starts + bin * 4, 4) * RECORD;
  const body = load<i32>(record, 48);
  for (let other = contact.records + load<i32>(contact.starts + bin * 4) * RECORD; other < end; other += RECORD) {
    if (load<i32>(other, 48) != body) {
      let squared = 0.0;
      let facing = 0.0;
      let gap = 0.0;
      for (let axis = 0; axis < 3; axis++) {
        const cells = <f64>contact.coupling.slab.cells(axis);
        const normal = load<f64>(record + axis * 8, 24);
        const otherNormal = load<f64>(other + axis * 8, 24);
        let offset = load<f64>(other + axis * 8) - load<f64>(record + axis * 8);
        offset -= contact.isPeriodic(axis) ? cells * nearest(offset / cells) : 0;
        squared += offset * offset;
        facing -= normal * otherNormal;
        gap += offset * (normal - otherNormal);
      }
      if (squared < RANGE * RANGE && facing > 0) {
        gap /= sqrt(2 + 2 * facing);
        const closeness = 1 - squared / (RANGE * RANGE);
        const weight = gap > -DEEPEST ? facing * closeness * closeness * closeness * closeness : 0;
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

function shiftPoint(contact: Contact, record: usize, sums: usize): void {
  const plane = contact.binOf(0, load<f64>(record));
  const row = contact.binOf(1, load<f64>(record, 8));
  const column = contact.binOf(2, load<f64>(record, 16));
  const firstColumn = searchFrom(contact, 2, column);
  const endColumn = searchTo(contact, 2, column);
  v128.store(sums, f64x2.splat(0));
  for (let i = searchFrom(contact, 0, plane); i < searchTo(contact, 0, plane); i++) {
    for (let j = searchFrom(contact, 1, row); j < searchTo(contact, 1, row); j++) {
      const line = contact.binIndex(i, wrap(j, contact.bins(1)), 0);
      for (let k = firstColumn; k < endColumn; k++) {
        meetBin(contact, record, line + wrap(k, contact.bins(2)), sums);
      }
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

export function separatePoints(contact: Contact, thread: Thread): void {
  const count = load<i32>(contact.starts + contact.keptBins * contact.bins(1) * contact.bins(2) * 4);
  for (let index = thread.shareStart(count); index < thread.shareEnd(count); index++) {
    const record = contact.records + index * RECORD;
    if (load<usize>(record, 52) != 0) {
      shiftPoint(contact, record, thread.scratch);
    }
  }
}
