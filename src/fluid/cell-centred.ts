import { AXES, perAxis, type Vector } from '../grid/grid.js';
import type { FluidSolver } from './fluid-solver.js';

/** A box of cells, with x running fastest, as VTK stores it. */
export interface CentredFlow {
  low: Vector;
  high: Vector;
  velocity: Float64Array;
  /** Pa */
  pressure: Float64Array;
}

/** The flow at the centre of every `stride`-th cell, in planes `first` to `end` − 1. Needs the velocity's ghosts fresh. */
export function centredFlow(fluid: FluidSolver, first: number, end: number, stride = 1): CentredFlow {
  const { slab, properties } = fluid;
  const { grid } = slab;
  const low = perAxis((axis) => (axis === grid.cut ? Math.ceil(first / stride) : 0));
  const high = perAxis((axis) => Math.ceil((axis === grid.cut ? end : grid.cells[axis]) / stride));
  const counts = perAxis((axis) => high[axis] - low[axis]);
  const strides = perAxis((axis) => [slab.planeStride, slab.rowStride, 1][slab.storageAxis(axis)]);
  const pressure = new Float64Array(counts[0] * counts[1] * counts[2]);
  const velocity = new Float64Array(3 * pressure.length);
  const start = fluid.pressure.indexOf(stride * low[grid.cut], 0, 0);
  const pressureGain = properties.viscosity / grid.spacing;
  let cell = 0;
  for (let z = 0; z < counts[2]; z++) {
    for (let y = 0; y < counts[1]; y++) {
      for (let x = 0; x < counts[0]; x++, cell++) {
        const index = start + stride * (x * strides[0] + y * strides[1] + z * strides[2]);
        pressure[cell] = pressureGain * fluid.pressure.values[index];
        for (const axis of AXES) {
          const { values } = fluid.velocity[axis];
          velocity[3 * cell + axis] = 0.5 * (values[index] + values[index + strides[axis]]);
        }
      }
    }
  }
  return { low, high, velocity, pressure };
}
