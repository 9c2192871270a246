// For packing, a cell is a rounded disc: all that lies within `thickness` of a flat disc across its axis.
import { boundsOf } from '../membrane/vector.js';

export interface Disc {
  radius: number;
  thickness: number;
}

const TRIES = 100;

function volumeOf({ radius, thickness }: Disc): number {
  return Math.PI * thickness * (2 * radius ** 2 + Math.PI * radius * thickness + (4 / 3) * thickness ** 2);
}

/** The smallest that holds a shape whose axis is z. A red cell fills 85% of its disc, and a sphere all of it. */
export function discAround(points: Float64Array): Disc {
  const widest = Math.max(...boundsOf(points).high);
  const discs = Array.from({ length: TRIES }, (_, index) => {
    const radius = (widest * index) / TRIES;
    let thickness = 0;
    for (let at = 0; at < points.length; at += 3) {
      thickness = Math.max(
        thickness,
        Math.hypot(Math.max(0, Math.hypot(points[at], points[at + 1]) - radius), points[at + 2]),
      );
    }
    return { radius, thickness };
  });
  return discs.reduce((best, disc) => (volumeOf(disc) < volumeOf(best) ? disc : best));
}
