// Where a point lies on the grid. A point's home is the plane that holds it; its stencils reach two planes either side.
import { writeWeights } from './delta';
import { Slab } from './field';
import { both, sub, wrap } from './simd';

export const REACH = 2;
/** Bytes of a point's x, y and z. */
export const POINT = 24;

/** Points of one structure, with positions, forces and velocities in x, y, z order. Positions are never wrapped. */
@unmanaged
export class PointBatch {
  count: i32;
  positions: usize;
  forces: usize;
  velocities: usize;
  /** Bounds on the homes of the points, not wrapped. */
  lowestPlane: i32;
  highestPlane: i32;
}

@unmanaged
export class Coupling {
  slab: Slab;
  delta: i32;
  inverseSpacing: f64;
  isCutPeriodic: bool;
  /** Byte offsets, within a point, of the coordinates along the planes, rows and columns. */
  planeCoordinate: i32;
  rowCoordinate: i32;
  columnCoordinate: i32;
  /** PointBatches in the order of their structures' ids. */
  batches: usize;
  batchCount: i32;
  /** Three Fields each, in storage order. */
  velocities: usize;
  forces: usize;
  /** The first plane of each thread, then the end of the slab. */
  shares: usize;

  // @inline
  unwrappedHome(point: usize): i32 {
    return <i32>floor(load<f64>(point + this.planeCoordinate) * this.inverseSpacing);
  }

  // @inline
  home(point: usize): i32 {
    return wrap(this.unwrappedHome(point), this.slab.planes);
  }

  /** Whether planes low … high, or a periodic image of them, meet planes first … end − 1. */
  // @inline
  overlaps(low: i32, high: i32, first: i32, end: i32): bool {
    const past = this.isCutPeriodic ? wrap(high - first, this.slab.planes) : high - first;
    return <u32>past < <u32>(end - first + high - low);
  }
}

/**
 * Writes one axis of a stencil at `target`: four pairs of weights, for faces and centres, and at byte 64 the first
 * index of each.
 */
// @inline
export function locate(coupling: Coupling, coordinate: usize, cells: i32, target: usize): void {
  const position = sub(both(load<f64>(coordinate) * coupling.inverseSpacing), f64x2(0, 0.5));
  const lines = f64x2.floor(position);
  writeWeights(coupling.delta, sub(position, lines), target);
  const face = <i32>f64x2.extract_lane(lines, 0);
  const centre = <i32>f64x2.extract_lane(lines, 1);
  const first = wrap(face, cells) - 1;
  store<i32>(target, first, 64);
  store<i32>(target, first - i32(centre != face), 68);
}

export const AXIS_BYTES = 80;
export const FACES = 0;
export const CENTRES = 1;

/** Writes the three axes of a point's stencil. */
// @inline
export function locatePoint(coupling: Coupling, point: usize, stencil: usize): void {
  locate(coupling, point + coupling.planeCoordinate, coupling.slab.planes, stencil);
  locate(coupling, point + coupling.rowCoordinate, coupling.slab.rows, stencil + AXIS_BYTES);
  locate(coupling, point + coupling.columnCoordinate, coupling.slab.columns, stencil + 2 * AXIS_BYTES);
}

/** The weights of one axis on the grid of component `component`. They lie 16 bytes apart. */
// @inline
export function weightsOf(stencil: usize, axis: i32, component: i32): usize {
  return stencil + axis * AXIS_BYTES + (axis == component ? FACES : CENTRES) * 8;
}

// @inline
export function firstIndexOf(stencil: usize, axis: i32, component: i32): i32 {
  return load<i32>(stencil + axis * AXIS_BYTES + (axis == component ? FACES : CENTRES) * 4, 64);
}

/** Two successive weights as a pair. */
// @inline
export function weightPair(weights: usize): v128 {
  return v128.load64_lane(weights + 16, v128.load64_zero(weights), 1);
}
