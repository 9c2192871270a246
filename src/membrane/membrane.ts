import { LawKind } from '../kernels/generated/bindings.js';
import type { Struct } from '../threads/arena.js';
import type { Team } from '../threads/team.js';
import { measureShape } from './measures.js';
import type { TriangleMesh } from './sphere-mesh.js';
import { dot, pointAt, subtract } from './vector.js';

export const LAWS = { skalak: LawKind.Skalak, 'neo-hookean': LawKind.NeoHookean } as const;

export interface Material {
  /** E and G of Kassen 2021, 2.11 and 2.12, in pN/µm. */
  elasticity: { law: keyof typeof LAWS; shearModulus: number; bulkModulus: number };
  /** κ in pN µm, and whether the membrane prefers to be flat or to keep its reference curvature. */
  bending: { modulus: number; curvature: 'flat' | 'reference' };
  /** pN s/µm */
  membraneViscosity: number;
  conserveVolume: boolean;
}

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

/** What all cells of one type share: a reference surface and its material. */
export class Membrane {
  readonly struct: Struct<'Mesh'>;
  readonly pointCount: number;

  constructor(
    team: Team,
    readonly reference: TriangleMesh,
    { elasticity, bending, membraneViscosity, conserveVolume }: Material,
  ) {
    const { arena } = team;
    this.pointCount = reference.points.length / 3;
    team.reserveScratch(SCRATCH_BYTES_PER_POINT * this.pointCount);
    const restCurvatures = arena.float64(this.pointCount).byteOffset;
    this.struct = arena.struct('Mesh', {
      material: arena.struct('Material', {
        law: LAWS[elasticity.law],
        shearModulus: elasticity.shearModulus,
        bulkModulus: elasticity.bulkModulus,
        bendingModulus: bending.modulus,
        viscosity: membraneViscosity,
      }),
      pointCount: this.pointCount,
      triangleCount: reference.triangles.length / 3,
      triangles: arena.int32(reference.triangles).byteOffset,
      restTriangles: arena.float64(restTrianglesOf(reference)).byteOffset,
      restCurvatures,
      keptVolume: conserveVolume ? measureShape(reference).volume : 0,
    });
    if (bending.curvature === 'reference') {
      const points = arena.float64(reference.points).byteOffset;
      team.kernels.meanCurvatures(this.struct.pointer, points, restCurvatures, team.scratch);
    }
  }
}
