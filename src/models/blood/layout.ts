// The bodies of a scenario as they start. Cells take the first ids, in the scenario's order; patches of wall follow.
import { endotheliumPatches } from '../../membrane/endothelium.js';
import { placePoints, shapeMesh } from '../../membrane/shapes.js';
import type { TriangleMesh } from '../../membrane/sphere-mesh.js';
import type { BloodSettings } from './schema.js';

export class Layout {
  /** The reference surface of each type that some cell has. */
  readonly meshes = new Map<string, TriangleMesh>();
  readonly patches: Float64Array[];

  constructor(readonly settings: BloodSettings) {
    for (const name of new Set(settings.cells.map(({ type }) => type))) {
      const { shape, surface } = settings.cellTypes[name];
      this.meshes.set(name, shapeMesh(shape, surface.points));
    }
    this.patches = settings.endothelium ? endotheliumPatches(settings.endothelium, settings.domain.size) : [];
  }

  get cellCount(): number {
    return this.settings.cells.length;
  }

  get bodyCount(): number {
    return this.cellCount + this.patches.length;
  }

  meshOf(cell: number): TriangleMesh {
    return this.meshes.get(this.settings.cells[cell].type) as TriangleMesh;
  }

  pointsOf(id: number): Float64Array {
    return id < this.cellCount
      ? placePoints(this.meshOf(id).points, this.settings.cells[id])
      : this.patches[id - this.cellCount];
  }

  /** The coordinate along one axis by which a body finds its first owner. */
  startOf(id: number, axis: number): number {
    return id < this.cellCount ? this.settings.cells[id].center[axis] : this.patches[id - this.cellCount][axis];
  }

  describe(id: number): string {
    return id < this.cellCount ? `cell ${id} (${this.settings.cells[id].type})` : 'the endothelium';
  }
}
