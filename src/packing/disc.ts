// For packing, a cell is a rounded disc: all that lies within `thickness` of a flat disc across its axis.
import { perAxis, type Vector } from '../grid/grid.js';
import type { Pose } from '../membrane/shapes.js';
import { boundsOf, dot, norm, normalise, subtract } from '../membrane/vector.js';

export interface Disc {
  radius: number;
  thickness: number;
}

export interface PlacedDisc extends Disc {
  center: Vector;
  axis: Vector;
}

const TRIES = 100;
const SEPARATION_TRIES = 30;

export function volumeOf({ radius, thickness }: Disc): number {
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

/** A cell that starts deformed is held by a sphere instead. */
export function placeDisc({ radius, thickness }: Disc, { center, axis = [0, 0, 1], deform }: Pose): PlacedDisc {
  return deform
    ? { center, axis, radius: 0, thickness: Math.max(...deform) * (radius + thickness) }
    : { center, axis, radius, thickness };
}

/** The point of the flat disc that is nearest to a point. */
function nearestOn({ center, axis, radius }: PlacedDisc, point: Vector): Vector {
  const offset = subtract(point, center);
  const height = dot(offset, axis) / dot(axis, axis);
  const across = perAxis((along) => offset[along] - height * axis[along]);
  const gain = norm(across) > radius ? radius / norm(across) : 1;
  return perAxis((along) => center[along] + gain * across[along]);
}

/** How far a disc reaches from its centre along a unit vector. */
function reachAlong({ axis, radius, thickness }: PlacedDisc, direction: Vector): number {
  return thickness + radius * Math.sqrt(Math.max(0, 1 - dot(axis, direction) ** 2 / dot(axis, axis)));
}

/**
 * True only if a plane is found between the two. Projecting a point on each flat disc in turn leads towards their
 * nearest points, and the line through those is the plane's normal.
 */
export function areApart(first: PlacedDisc, second: PlacedDisc): boolean {
  const between = subtract(second.center, first.center);
  let onFirst = first.center;
  let onSecond = second.center;
  for (let tries = 0; tries < SEPARATION_TRIES; tries++) {
    const normal = normalise(subtract(onSecond, onFirst));
    if (dot(between, normal) > reachAlong(first, normal) + reachAlong(second, normal)) {
      return true;
    }
    onFirst = nearestOn(first, onSecond);
    onSecond = nearestOn(second, onFirst);
  }
  return false;
}
