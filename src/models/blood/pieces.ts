// The fields and surfaces of one node, in pieces of bounded size.
import { centredFlow } from '../../fluid/cell-centred.js';
import type { FluidSolver } from '../../fluid/fluid-solver.js';
import { type Grid, perAxis } from '../../grid/grid.js';
import { boundsOf } from '../../membrane/vector.js';
import { type GridPiece, PIECE_BYTES, type SurfacePiece } from '../model.js';
import type { Body } from './body.js';
import type { Layout } from './layout.js';

const BYTES_PER_CELL = 32;
const BYTES_PER_POINT = 100;

export function* fieldPieces(fluid: FluidSolver): Iterable<GridPiece> {
  const { firstPlane, endPlane, rows, columns, grid } = fluid.slab;
  const planes = Math.ceil(PIECE_BYTES / (BYTES_PER_CELL * rows * columns));
  for (let first = firstPlane; first < endPlane; first += planes) {
    const { low, high, velocity, pressure } = centredFlow(fluid, first, Math.min(endPlane, first + planes));
    const arrays = [
      { name: 'velocity', components: 3, values: velocity },
      { name: 'pressure', components: 1, values: pressure },
    ];
    yield { kind: 'grid', series: 'fields', low, high, spacing: grid.spacing, arrays };
  }
}

/** Each body is drawn whole, in the periodic image whose centre is in the domain. */
function surfacePiece(series: string, bodies: readonly Body[], layout: Layout, grid: Grid): SurfacePiece {
  const count = bodies.reduce((sum, body) => sum + body.current.count, 0);
  const [points, velocity, force] = perAxis(() => new Float64Array(3 * count));
  const ids = new Int32Array(count);
  const triangles: number[] = [];
  let start = 0;
  for (const body of bodies) {
    const { low, high } = boundsOf(body.positions);
    const sizes = perAxis((axis) => grid.cells[axis] * grid.spacing);
    const shift = perAxis((axis) => sizes[axis] * Math.floor((low[axis] + high[axis]) / (2 * sizes[axis])));
    points.set(
      body.positions.map((value, index) => value - shift[index % 3]),
      3 * start,
    );
    velocity.set(body.velocities, 3 * start);
    force.set(body.forces, 3 * start);
    ids.fill(body.id, start, start + body.current.count);
    if (body.id < layout.cellCount) {
      layout.meshOf(body.id).triangles.forEach((corner) => triangles.push(start + corner));
    }
    start += body.current.count;
  }
  const arrays = [
    { name: 'id', components: 1, values: ids },
    { name: 'velocity', components: 3, values: velocity },
    { name: 'force', components: 3, values: force },
  ];
  return { kind: 'surface', series, points, triangles: Int32Array.from(triangles), arrays };
}

export function* surfacePieces(
  series: string,
  bodies: readonly Body[],
  layout: Layout,
  grid: Grid,
): Iterable<SurfacePiece> {
  let group: Body[] = [];
  let bytes = 0;
  for (const body of bodies) {
    group.push(body);
    bytes += BYTES_PER_POINT * body.current.count;
    if (bytes >= PIECE_BYTES || body === bodies[bodies.length - 1]) {
      yield surfacePiece(series, group, layout, grid);
      group = [];
      bytes = 0;
    }
  }
}

/** A series with no bodies still gets a file for each time. */
export function emptySurface(series: string, layout: Layout, grid: Grid): SurfacePiece {
  return surfacePiece(series, [], layout, grid);
}
