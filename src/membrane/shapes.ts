// Reference shapes, as maps from the unit sphere. The axis of symmetry is z.
import { perAxis, type Vector } from '../grid/grid.js';
import { sphereMesh, type TriangleMesh } from './sphere-mesh.js';
import { mapPoints, rotationTo } from './vector.js';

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

/** Turns reference points so that z lies along `axis`, and moves them to `center`. */
export function placePoints(points: Float64Array, { center, axis }: { center: Vector; axis: Vector }): Float64Array {
  const [first, second, third] = rotationTo(axis);
  return mapPoints(points, ([x, y, z]) =>
    perAxis((index) => center[index] + (x * first[index] + y * second[index] + z * third[index])),
  );
}
