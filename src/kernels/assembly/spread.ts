// f(x) = Σ F(X) φ((x − X)/h). Each plane has one writer, which adds the points in their global order, so the sums need
// no atomics and do not depend on how the planes are shared out. What lands on ghosts is left there to be folded.
import { Field, GHOSTS } from './field';
import { mul, mulAdd, wrap } from './simd';
import { Coupling, firstIndexOf, locatePoint, POINT, PointBatch, REACH, weightPair, weightsOf } from './stencil';
import { entry, Thread } from './thread';

// @inline
function addRow(row: usize, weight: v128, left: v128, right: v128): void {
  v128.store(row, mulAdd(weight, left, v128.load(row)));
  v128.store(row, mulAdd(weight, right, v128.load(row, 16)), 16);
}

// @inline
function scatter(coupling: Coupling, first: i32, end: i32, stencil: usize, component: i32, force: usize): void {
  const planeStride = coupling.slab.planeStride;
  const rowStride = coupling.slab.rowStride;
  const planeWeights = weightsOf(stencil, 0, component);
  const rowWeights = weightsOf(stencil, 1, component);
  const columnWeights = weightsOf(stencil, 2, component);
  const w0 = v128.load64_splat(rowWeights);
  const w1 = v128.load64_splat(rowWeights, 16);
  const w2 = v128.load64_splat(rowWeights, 32);
  const w3 = v128.load64_splat(rowWeights, 48);
  const lineLeft = mul(v128.load64_splat(force), weightPair(columnWeights));
  const lineRight = mul(v128.load64_splat(force), weightPair(columnWeights + 32));
  const inPlane = firstIndexOf(stencil, 1, component) * rowStride + firstIndexOf(stencil, 2, component) * 8;
  const origin = entry<Field>(coupling.forces, component).origin + inPlane;
  const firstPlane = firstIndexOf(stencil, 0, component);
  for (let step = 0; step < 4; step++) {
    let plane = firstPlane + step;
    if (<u32>(plane - first) >= <u32>(end - first)) {
      plane = coupling.isCutPeriodic ? wrap(plane, coupling.slab.planes) : plane;
      if (<u32>(plane - first) >= <u32>(end - first)) {
        continue;
      }
    }
    const weight = v128.load64_splat(planeWeights + step * 16);
    const left = mul(weight, lineLeft);
    const right = mul(weight, lineRight);
    const row = origin + plane * planeStride;
    addRow(row, w0, left, right);
    addRow(row + rowStride, w1, left, right);
    addRow(row + 2 * rowStride, w2, left, right);
    addRow(row + 3 * rowStride, w3, left, right);
  }
}

function spreadBatch(coupling: Coupling, batch: PointBatch, first: i32, end: i32, stencil: usize): void {
  for (let at = 0; at < batch.count * POINT; at += POINT) {
    const home = coupling.unwrappedHome(batch.positions + at);
    if (coupling.overlaps(home - REACH, home + REACH, first, end)) {
      locatePoint(coupling, batch.positions + at, stencil);
      scatter(coupling, first, end, stencil, 0, batch.forces + at + coupling.planeCoordinate);
      scatter(coupling, first, end, stencil, 1, batch.forces + at + coupling.rowCoordinate);
      scatter(coupling, first, end, stencil, 2, batch.forces + at + coupling.columnCoordinate);
    }
  }
}

export function spread(coupling: Coupling, thread: Thread): void {
  let first = load<i32>(coupling.shares + thread.index * 4);
  let end = load<i32>(coupling.shares + thread.index * 4, 4);
  if (first == end) {
    return;
  }
  // The ghost planes behind a wall go with the plane next to it.
  if (!coupling.isCutPeriodic) {
    first -= first == 0 ? GHOSTS : 0;
    end += end == coupling.slab.planes ? GHOSTS : 0;
  }
  for (let axis = 0; axis < 3; axis++) {
    const field = entry<Field>(coupling.forces, axis);
    memory.fill(field.planeStart(first), 0, (end - first) * coupling.slab.planeStride);
  }
  for (let index = 0; index < coupling.batchCount; index++) {
    const batch = entry<PointBatch>(coupling.batches, index);
    if (coupling.overlaps(batch.lowestPlane - REACH, batch.highestPlane + REACH, first, end)) {
      spreadBatch(coupling, batch, first, end, thread.scratch);
    }
  }
}
