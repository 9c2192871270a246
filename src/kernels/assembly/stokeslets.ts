// Regularised Stokeslets in the plane, for the blob 3ε³/(2π (r² + ε²)^(5/2)) (Cortez 2001). Points hold x, y and z.
import { logarithm } from './elementary';
import { Thread } from './thread';

@unmanaged
export class Stokeslets {
  sources: usize;
  forces: usize;
  sourceCount: i32;
  targets: usize;
  targetCount: i32;
  /** For each target: the velocity, and the pressure in place of its z. */
  results: usize;
  blobWidth: f64;
  viscosity: f64;
  /** The distance at which the logarithm vanishes. */
  reach: f64;
}

export function sumStokeslets(job: Stokeslets, thread: Thread): void {
  const e = job.blobWidth;
  const inverseReach = 1 / job.reach;
  for (let target = thread.shareStart(job.targetCount); target < thread.shareEnd(job.targetCount); target++) {
    const x0 = load<f64>(job.targets + target * 24);
    const y0 = load<f64>(job.targets + target * 24, 8);
    let u: f64 = 0;
    let v: f64 = 0;
    let p: f64 = 0;
    for (let at = 0; at < job.sourceCount * 24; at += 24) {
      const x = x0 - load<f64>(job.sources + at);
      const y = y0 - load<f64>(job.sources + at, 8);
      const fx = load<f64>(job.forces + at);
      const fy = load<f64>(job.forces + at, 8);
      const squared = x * x + y * y + e * e;
      const r = sqrt(squared);
      const wide = r + e;
      const inverse = 1 / (wide * wide * r * squared);
      const dyadic = (wide + e) * squared * inverse;
      const isotropic = e * wide * dyadic - logarithm(wide * inverseReach);
      const along = fx * x + fy * y;
      u += isotropic * fx + dyadic * along * x;
      v += isotropic * fy + dyadic * along * y;
      p += along * (squared + e * wide) * wide * inverse;
    }
    store<f64>(job.results + target * 24, u / (4 * Math.PI * job.viscosity));
    store<f64>(job.results + target * 24, v / (4 * Math.PI * job.viscosity), 8);
    store<f64>(job.results + target * 24, p / (2 * Math.PI), 16);
  }
}

/** Two walls, mirrored about a line of constant y, that push back the points within `range` of them. */
@unmanaged
export class Repulsion {
  /** Half the distance between the walls, at every `spacing` along x from 0. */
  halfWidths: usize;
  intervals: i32;
  spacing: f64;
  middle: f64;
  range: f64;
  /** For each point. */
  stiffness: f64;
  /** The least distance found. It is negative past a wall. */
  gap: f64;
}

export function addRepulsion(walls: Repulsion, positions: usize, forces: usize, count: i32): void {
  walls.gap = Infinity;
  for (let at = 0; at < count * 24; at += 24) {
    const place = load<f64>(positions + at) / walls.spacing;
    const height = load<f64>(positions + at, 8) - walls.middle;
    const interval = place > 0 ? <i32>min<f64>(place, walls.intervals - 1) : 0;
    const low = load<f64>(walls.halfWidths + interval * 8);
    const rise = load<f64>(walls.halfWidths + interval * 8, 8) - low;
    const slope = rise / walls.spacing;
    const cosine = 1 / sqrt(1 + slope * slope);
    const distance = (low + rise * (place - interval) - abs(height)) * cosine;
    const push = walls.stiffness * max<f64>(0, walls.range - distance) * cosine;
    store<f64>(forces + at, load<f64>(forces + at) + push * slope);
    store<f64>(forces + at, load<f64>(forces + at, 8) - copysign(push, height), 8);
    walls.gap = min(walls.gap, distance);
  }
}
