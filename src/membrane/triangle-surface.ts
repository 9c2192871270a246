import type { Struct } from '../threads/arena.js';
import type { Team } from '../threads/team.js';
import { Body, BodyList } from './body.js';
import { type Material, materialStruct } from './material.js';
import { measureShape, type ShapeMeasures } from './measures.js';
import type { TriangleMesh } from './sphere-mesh.js';
import type { Surface } from './surface.js';
import { dot, pointAt, subtract } from './vector.js';

/** The force kernels hold two cells' positions and forces, and a bending record, for each point. */
export const SCRATCH_BYTES_PER_POINT = 48 + 48 + 112;

function restTrianglesOf({ points, triangles }: TriangleMesh): Float64Array {
  const rest = new Float64Array((4 * triangles.length) / 3);
  for (let index = 0; index < triangles.length / 3; index++) {
    const [first, second, third] = pointAt(triangles, index).map((corner) => pointAt(points, corner));
    const a = subtract(first, third);
    const b = subtract(second, third);
    const determinant = dot(a, a) * dot(b, b) - dot(a, b) ** 2;
    const inverse = [dot(b, b), -dot(a, b), dot(a, a)].map((entry) => entry / determinant);
    rest.set([...inverse, Math.sqrt(determinant) / 2], 4 * index);
  }
  return rest;
}

/** Flat triangles, whose corners are both the data sites and the sample sites. */
export class TriangleSurface implements Surface {
  readonly restMeasures: ShapeMeasures;
  readonly sampleTriangles: Int32Array;
  private readonly mesh: Struct<'Mesh'>;
  private readonly cells: BodyList;

  constructor(
    private readonly team: Team,
    readonly reference: TriangleMesh,
    material: Material,
  ) {
    const { arena } = team;
    const pointCount = reference.points.length / 3;
    const restCurvatures = arena.float64(pointCount).byteOffset;
    team.reserveScratch(SCRATCH_BYTES_PER_POINT * pointCount);
    this.restMeasures = measureShape(reference);
    this.sampleTriangles = reference.triangles;
    this.cells = new BodyList(arena);
    this.mesh = arena.struct('Mesh', {
      material: materialStruct(arena, material),
      pointCount,
      triangleCount: reference.triangles.length / 3,
      triangles: arena.int32(reference.triangles).byteOffset,
      restTriangles: arena.float64(restTrianglesOf(reference)).byteOffset,
      restCurvatures,
      keptVolume: material.conserveVolume ? this.restMeasures.volume : 0,
    });
    if (material.bending.curvature === 'reference') {
      const points = arena.float64(reference.points).byteOffset;
      team.kernels.meanCurvatures(this.mesh.pointer, points, restCurvatures, team.scratch);
    }
  }

  createBody(hasTrial: boolean): Body {
    const body = new Body(this.team.arena, { points: this.reference.points.length / 3, hasTrial });
    body.struct.set({ mesh: this.mesh });
    return body;
  }

  setCells(cells: readonly Body[]): void {
    this.cells.set(cells);
  }

  computeForces(): void {
    if (this.cells.bodies.length > 0) {
      this.team.run('triangleForces', this.cells.struct);
    }
  }

  survey(): void {
    this.team.run('measureStiffness', this.cells.struct);
    this.team.run('findNormals', this.cells.struct);
  }

  measure({ positions }: Body): ShapeMeasures {
    return measureShape({ points: positions, triangles: this.reference.triangles });
  }
}
