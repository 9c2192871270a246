// −x[j−1] + d[j] x[j] − x[j+1] = b[j] along the cut axis, for every mode of a plane, by elimination from both ends:
//   inward    t = b[j] + y[previous],  y[j] = w[j] t,  s += g[j] t
//   outward   x[j] = y[j] + w[j] x[next] + g[j] z
// On a periodic axis z is x[0], which borders both arms, and s gathers its equation; otherwise g, s and z are absent.
// An arm passes from node to node in its carry, so the arithmetic is the same however the planes are divided.
import { Field } from './field';
import { add, mul, mulAdd, sumOfProducts } from './simd';
import { entry, Thread } from './thread';

/** Modes are solved in blocks that stay in cache between the two sweeps. */
const BLOCK_BYTES = 2048;

@unmanaged
export class LineFactors {
  /** Bytes of one plane of modes. */
  modeBytes: i32;
  /** w and g for each plane of the slab. `spikes` is null on a walled axis. */
  pivots: usize;
  spikes: usize;
  /** Three planes: the symmetric inverse that takes (t, s) to (x, z) where the arms meet. */
  meeting: usize;
}

@unmanaged
export class LineSystem {
  factors: LineFactors;
  /** Holds b, then x, as packed planes. */
  values: Field;
  /** Two planes each: y and s on the way in, x and z on the way out. */
  lowerCarry: usize;
  upperCarry: usize;
}

@unmanaged
export class LineJob {
  systems: usize;
  systemCount: i32;
  /** The modes to work on, in bytes. */
  start: i32;
  end: i32;
  inward: bool;
  outward: bool;
}

function sweepIn(system: LineSystem, plane: i32, carry: usize, start: i32, end: i32): void {
  const factors = system.factors;
  const offset = (plane - system.values.slab.firstPlane) * factors.modeBytes;
  const values = system.values.planeStart(plane);
  const pivots = factors.pivots + offset;
  const spikes = factors.spikes + offset;
  const border = carry + factors.modeBytes;
  const periodic = factors.spikes != 0;
  for (let at = start; at < end; at += 16) {
    const t = add(v128.load(values + at), v128.load(carry + at));
    const y = mul(v128.load(pivots + at), t);
    v128.store(values + at, y);
    v128.store(carry + at, y);
    if (periodic) {
      v128.store(border + at, mulAdd(v128.load(spikes + at), t, v128.load(border + at)));
    }
  }
}

function sweepOut(system: LineSystem, plane: i32, carry: usize, start: i32, end: i32): void {
  const factors = system.factors;
  const offset = (plane - system.values.slab.firstPlane) * factors.modeBytes;
  const values = system.values.planeStart(plane);
  const pivots = factors.pivots + offset;
  const spikes = factors.spikes + offset;
  const border = carry + factors.modeBytes;
  const periodic = factors.spikes != 0;
  for (let at = start; at < end; at += 16) {
    let x = mulAdd(v128.load(pivots + at), v128.load(carry + at), v128.load(values + at));
    if (periodic) {
      x = mulAdd(v128.load(spikes + at), v128.load(border + at), x);
    }
    v128.store(values + at, x);
    v128.store(carry + at, x);
  }
}

function meet(system: LineSystem, plane: i32, start: i32, end: i32): void {
  const bytes = system.factors.modeBytes;
  const values = system.values.planeStart(plane);
  for (let at = start; at < end; at += 16) {
    const lower = system.lowerCarry + at;
    const upper = system.upperCarry + at;
    const inverse = system.factors.meeting + at;
    const t = add(v128.load(values + at), add(v128.load(lower), v128.load(upper)));
    let x = mul(v128.load(inverse), t);
    if (system.factors.spikes != 0) {
      const s = add(v128.load(lower + bytes), v128.load(upper + bytes));
      const z = sumOfProducts(v128.load(inverse + bytes), t, v128.load(inverse + 2 * bytes), s);
      x = mulAdd(v128.load(inverse + bytes), s, x);
      v128.store(lower + bytes, z);
      v128.store(upper + bytes, z);
    }
    v128.store(values + at, x);
    v128.store(lower, x);
    v128.store(upper, x);
  }
}

function clearCarry(carry: usize, modeBytes: i32, start: i32, end: i32): void {
  memory.fill(carry + start, 0, end - start);
  memory.fill(carry + modeBytes + start, 0, end - start);
}

function solveBlock(job: LineJob, system: LineSystem, start: i32, end: i32): void {
  const slab = system.values.slab;
  const middle = slab.planes >> 1;
  const lowerEnd = min(slab.endPlane, middle);
  const upperStart = max(slab.firstPlane, middle + 1);
  if (job.inward) {
    if (slab.firstPlane == 0) {
      clearCarry(system.lowerCarry, system.factors.modeBytes, start, end);
    }
    if (slab.endPlane == slab.planes) {
      clearCarry(system.upperCarry, system.factors.modeBytes, start, end);
    }
    for (let plane = slab.firstPlane; plane < lowerEnd; plane++) {
      sweepIn(system, plane, system.lowerCarry, start, end);
    }
    for (let plane = slab.endPlane - 1; plane >= upperStart; plane--) {
      sweepIn(system, plane, system.upperCarry, start, end);
    }
  }
  if (job.outward) {
    if (slab.firstPlane <= middle && middle < slab.endPlane) {
      meet(system, middle, start, end);
    }
    for (let plane = upperStart; plane < slab.endPlane; plane++) {
      sweepOut(system, plane, system.upperCarry, start, end);
    }
    for (let plane = lowerEnd - 1; plane >= slab.firstPlane; plane--) {
      sweepOut(system, plane, system.lowerCarry, start, end);
    }
  }
}

export function solveLines(job: LineJob, thread: Thread): void {
  const pairs = (job.end - job.start) >> 4;
  const end = job.start + thread.shareEnd(pairs) * 16;
  for (let start = job.start + thread.shareStart(pairs) * 16; start < end; start += BLOCK_BYTES) {
    for (let index = 0; index < job.systemCount; index++) {
      solveBlock(job, entry<LineSystem>(job.systems, index), start, min(start + BLOCK_BYTES, end));
    }
  }
}
