// U(X) = Σ u(x) φ((x − X)/h), for the points whose home is in a thread's planes. Needs the velocity's ghosts fresh.
import { Field } from './field';
import { add, mul, mulAdd, sumOfProducts } from './simd';
import { Coupling, firstIndexOf, locatePoint, POINT, PointBatch, weightPair, weightsOf } from './stencil';
import { entry, Thread } from './thread';

/** Σ over four rows of the pair at `row`. */
// @inline
function sumRows(row: usize, stride: i32, w0: v128, w1: v128, w2: v128, w3: v128, offset: i32): v128 {
  const third = row + 2 * stride;
  if (offset == 0) {
    const near = sumOfProducts(w0, v128.load(row), w1, v128.load(row + stride));
    return add(near, sumOfProducts(w2, v128.load(third), w3, v128.load(third + stride)));
  }
  const near = sumOfProducts(w0, v128.load(row, 16), w1, v128.load(row + stride, 16));
  return add(near, sumOfProducts(w2, v128.load(third, 16), w3, v128.load(third + stride, 16)));
}

// @inline
function gather(origin: usize, planeStride: i32, rowStride: i32, stencil: usize, component: i32): f64 {
  const planeWeights = weightsOf(stencil, 0, component);
  const rowWeights = weightsOf(stencil, 1, component);
  const columnWeights = weightsOf(stencil, 2, component);
  const w0 = v128.load64_splat(rowWeights);
  const w1 = v128.load64_splat(rowWeights, 16);
  const w2 = v128.load64_splat(rowWeights, 32);
  const w3 = v128.load64_splat(rowWeights, 48);
  let row = origin + firstIndexOf(stencil, 0, component) * planeStride;
  row += firstIndexOf(stencil, 1, component) * rowStride + firstIndexOf(stencil, 2, component) * 8;
  let weight = v128.load64_splat(planeWeights);
  let left = mul(weight, sumRows(row, rowStride, w0, w1, w2, w3, 0));
  let right = mul(weight, sumRows(row, rowStride, w0, w1, w2, w3, 16));
  for (let plane = 1; plane < 4; plane++) {
    row += planeStride;
    weight = v128.load64_splat(planeWeights + plane * 16);
    left = mulAdd(weight, sumRows(row, rowStride, w0, w1, w2, w3, 0), left);
    right = mulAdd(weight, sumRows(row, rowStride, w0, w1, w2, w3, 16), right);
  }
  const sum = sumOfProducts(left, weightPair(columnWeights), right, weightPair(columnWeights + 32));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

function interpolateBatch(coupling: Coupling, batch: PointBatch, first: i32, end: i32, stencil: usize): void {
  const planeStride = coupling.slab.planeStride;
  const rowStride = coupling.slab.rowStride;
  const u = entry<Field>(coupling.velocities, 0).origin;
  const v = entry<Field>(coupling.velocities, 1).origin;
  const w = entry<Field>(coupling.velocities, 2).origin;
  for (let at = 0; at < batch.count * POINT; at += POINT) {
    if (<u32>(coupling.home(batch.positions + at) - first) < <u32>(end - first)) {
      locatePoint(coupling, batch.positions + at, stencil);
      const target = batch.velocities + at;
      store<f64>(target + coupling.planeCoordinate, gather(u, planeStride, rowStride, stencil, 0));
      store<f64>(target + coupling.rowCoordinate, gather(v, planeStride, rowStride, stencil, 1));
      store<f64>(target + coupling.columnCoordinate, gather(w, planeStride, rowStride, stencil, 2));
    }
  }
}

export function interpolate(coupling: Coupling, thread: Thread): void {
  const first = load<i32>(coupling.shares + thread.index * 4);
  const end = load<i32>(coupling.shares + thread.index * 4, 4);
  for (let index = 0; index < coupling.batchCount; index++) {
    const batch = entry<PointBatch>(coupling.batches, index);
    if (coupling.overlaps(batch.lowestPlane, batch.highestPlane, first, end)) {
      interpolateBatch(coupling, batch, first, end, thread.scratch);
    }
  }
}
