// Reference shapes, as maps from the unit sphere. The axis of symmetry is z.
import type { Vector } from '../grid/grid.js';
import { sphereMesh, type TriangleMesh } from './sphere-mesh.js';
import { mapPoints, rotateAbout, rotationTo } from './vector.js';

export type Shape =
  { kind: 'sphere'; radius: number } | { kind: 'ellipsoid'; radii: Vector } | { kind: 'biconcave'; radius: number };

export function shapePoint(shape: Shape, [x, y, z]: Vector): Vector {
  if (shape.kind === 'ellipsoid') {
    return [shape.radii[0] * x, shape.radii[1] * y, shape.radii[2] * z];
  }
  // The red cell of Evans and Fung (1972), as in Kassen 2021, §2.2.
  const squared = 1 - z * z;
  const thickness = shape.kind === 'biconcave' ? 0.105 + squared - 0.56 * squared * squared : 1;
  return [shape.radius * x, shape.radius * y, shape.radius * thickness * z];
}

export function shapeMesh(shape: Shape, pointCount: number): TriangleMesh {
  const { points, triangles } = sphereMesh(pointCount);
  return { points: mapPoints(points, (point) => shapePoint(shape, point)), triangles };
}

export interface Pose {
  center: Vector;
  /** Where the reference z axis points, and a turn about it. */
  axis?: Vector;
  spin?: number;
  /** Stretches along the domain's x, y and z. */
  deform?: Vector;
}

export function placePoints(
  points: Float64Array,
  { center, axis = [0, 0, 1], spin = 0, deform = [1, 1, 1] }: Pose,
): Float64Array {
  const [first, second, third] = rotationTo(axis).map((direction, _, frame) =>
    spin ? rotateAbout(direction, frame[2], spin) : direction,
  );
  return points.map((_, index) => {
    const [along, start] = [index % 3, index - (index % 3)];
    return (
      center[along] +
      deform[along] *
        (points[start] * first[along] + points[start + 1] * second[along] + points[start + 2] * third[along])
    );
  });
}
