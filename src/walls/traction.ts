// The force of a rigid wall on the fluid, for output. The multipliers cannot show it, since they fill the whole solid.
import type { FluidSolver } from '../fluid/fluid-solver.js';
import { AXES, perAxis, type Vector } from '../grid/grid.js';
import { normalise } from '../membrane/vector.js';
import { Struct } from '../threads/arena.js';
import { layouts } from '../kernels/generated/bindings.js';
import type { RigidSolids } from './rigid-solids.js';
import type { SignedDistance } from './solid-faces.js';

export interface LoadedPoint {
  position: Vector;
  /** In pN. */
  force: Vector;
}

interface WallCell {
  position: Vector;
  /** The force along `axis` has `gain` times a value of a field, or of the multipliers. */
  terms: { axis: number; values: Float64Array; index: number; gain: number }[];
}

function nearestOnWall(distance: SignedDistance, centre: Vector, spacing: number): Vector {
  const along = (axis: number, step: number): number => distance(centre.with(axis, centre[axis] + step) as Vector);
  const normal = normalise(perAxis((axis) => along(axis, spacing / 4) - along(axis, -spacing / 4)));
  const depth = distance(centre);
  return perAxis((axis) => centre[axis] - depth * (normal[axis] || 0));
}

/** A point on the wall for each grid cell of the slab whose fluid touches it, with the stress and pressure on that cell. */
export class Traction {
  private readonly cells = new Map<number, WallCell>();

  constructor(
    private readonly fluid: FluidSolver,
    private readonly solids: RigidSolids,
  ) {
    const { slab, velocity, pressure, properties } = fluid;
    const { spacing } = slab.grid;
    const strides = [slab.planeStride, slab.rowStride, 1];
    solids.faces.forEach((faces, offset) => {
      const origin = pressure.indexOf(slab.firstPlane + offset, 0, 0);
      for (const axis of AXES) {
        const { struct, multipliers, solidCount } = faces[axis];
        const stride = strides[slab.storageAxis(axis)];
        for (let number = 0; number < struct.get('linkCount'); number++) {
          const pointer = (struct.get('links') >>> 0) + number * layouts.SolidLink.size;
          const link = new Struct(slab.team.arena, 'SolidLink', pointer);
          const [index, step] = [origin + link.get('face') / 8, link.get('toOther') / 8];
          if (link.get('solidFace') < 0) {
            const { terms } = this.cellAt(index);
            terms.push({ axis, values: multipliers, index: solidCount + number, gain: 1 });
            terms.push({ axis, values: velocity[axis].values, index, gain: -solids.settings.viscosity * spacing });
            // A solid face ahead or behind closes the cell between the two, and bears its pressure.
            if (Math.abs(step) === stride) {
              const gain = -Math.sign(step) * properties.viscosity * spacing;
              terms.push({ axis, values: pressure.values, index: step > 0 ? index : index + step, gain });
            }
          }
        }
      }
    });
  }

  /** Needs the pressure's ghosts fresh. */
  points(): LoadedPoint[] {
    return Array.from(this.cells.values(), ({ position, terms }) => {
      const force: Vector = [0, 0, 0];
      terms.forEach(({ axis, values, index, gain }) => (force[axis] += gain * values[index]));
      return { position, force };
    });
  }

  private cellAt(index: number): WallCell {
    let cell = this.cells.get(index);
    if (!cell) {
      const { slab, pressure } = this.fluid;
      const offset = index - pressure.indexOf(slab.firstPlane, 0, 0);
      const inPlane = offset % slab.planeStride;
      const plane = slab.firstPlane + Math.floor(offset / slab.planeStride);
      const indices = [plane, Math.floor(inPlane / slab.rowStride), inPlane % slab.rowStride];
      const centre = perAxis((axis) => (indices[slab.storageAxis(axis)] + 0.5) * slab.grid.spacing);
      cell = { position: nearestOnWall(this.solids.settings.distance, centre, slab.grid.spacing), terms: [] };
      this.cells.set(index, cell);
    }
    return cell;
  }
}
