import { EigenvalueDecomposition } from 'ml-matrix';
import { AXES, perAxis, type Vector } from '../grid/grid.js';
import type { TriangleMesh } from './sphere-mesh.js';
import { cross, dot, norm, pointAt, subtract } from './vector.js';

export interface ShapeMeasures {
  volume: number;
  area: number;
  centroid: Vector;
  /** Of the ellipsoid with the same second moments as the enclosed volume, shortest first. */
  semiAxes: Vector;
  /** (longest − shortest)/(longest + shortest) */
  deformation: number;
}

/** Exact for the polyhedron: it sums the tetrahedra between each triangle and the first point. */
export function measureShape({ points, triangles }: TriangleMesh): ShapeMeasures {
  const origin = pointAt(points, 0);
  const firstMoments: Vector = [0, 0, 0];
  const secondMoments = perAxis(() => [0, 0, 0]);
  let volume = 0;
  let area = 0;
  for (let index = 0; index < triangles.length; index += 3) {
    const a = subtract(pointAt(points, triangles[index]), origin);
    const b = subtract(pointAt(points, triangles[index + 1]), origin);
    const c = subtract(pointAt(points, triangles[index + 2]), origin);
    const normal = cross(subtract(a, c), subtract(b, c));
    const part = dot(c, normal) / 6;
    const sum: Vector = [a[0] + b[0] + c[0], a[1] + b[1] + c[1], a[2] + b[2] + c[2]];
    volume += part;
    area += norm(normal) / 2;
    for (const row of AXES) {
      firstMoments[row] += (part * sum[row]) / 4;
      for (const column of AXES) {
        const products = sum[row] * sum[column] + a[row] * a[column] + b[row] * b[column] + c[row] * c[column];
        secondMoments[row][column] += (part * products) / 20;
      }
    }
  }
  const centre = perAxis((axis) => firstMoments[axis] / volume);
  const covariance = perAxis((row) =>
    perAxis((column) => secondMoments[row][column] / volume - centre[row] * centre[column]),
  );
  const { realEigenvalues } = new EigenvalueDecomposition(covariance, { assumeSymmetric: true });
  const semiAxes = perAxis((index) => Math.sqrt(5 * realEigenvalues[index]));
  return {
    volume,
    area,
    centroid: perAxis((axis) => origin[axis] + centre[axis]),
    semiAxes,
    deformation: (semiAxes[2] - semiAxes[0]) / (semiAxes[2] + semiAxes[0]),
  };
}
