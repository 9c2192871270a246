// Checks across keys, and the defaults that follow from other keys.
import { formatNumber } from '../../format.js';
import { AXES, type Axis, AXIS_NAMES, type Grid, perAxis, type Vector } from '../../grid/grid.js';
import { THINNEST_SLAB } from '../../grid/partition.js';
import { measureShape } from '../../membrane/measures.js';
import { shapeMesh } from '../../membrane/shapes.js';
import { geodesicPointCount } from '../../membrane/sphere-mesh.js';
import { refuse, suggest } from '../../scenario/problems.js';
import { typicalShearRate } from './drive.js';
import { PRESET_NAMES } from './presets.js';
import { type BloodSettings, type CellType, type DecodedBlood, type Endothelium } from './schema.js';
import { MOST_CELL_POINTS, MOST_WALL_POINTS } from './schema.js';

const MOST_CELLS_ALONG_AXIS = 16384;
/** Walls on an uncut axis make the transforms dearer, so a periodic axis is cut only if it is this much longer. */
const WALLED_AXIS_ADVANTAGE = 2;
/** In grid cells. Closer than one cell, the sheet does not leak between its points. */
const WALL_POINT_SPACING = 0.75;
/** The default tethers let the wall's shear stress move a point by this fraction of a grid cell. */
const TETHER_GIVE = 0.01;
const LEAST_WALL_SHEAR_RATE = 100;

function cellsOf({ size, spacing }: DecodedBlood['domain']): Vector {
  return perAxis((axis) => Math.round(size[axis] / spacing));
}

export function gridOf({ domain }: Pick<BloodSettings, 'domain'>): Grid {
  const walled = perAxis((axis) => domain.walls[AXIS_NAMES[axis]] !== undefined);
  return { cells: cellsOf(domain), spacing: domain.spacing, walled, cut: AXIS_NAMES.indexOf(domain.cut) as Axis };
}

function divides(part: number, whole: number): boolean {
  return Math.abs(whole / part - Math.round(whole / part)) <= (1e-9 * whole) / part;
}

function checkAxis(domain: DecodedBlood['domain'], axis: Axis): void {
  const name = AXIS_NAMES[axis];
  const [size, count] = [domain.size[axis], cellsOf(domain)[axis]];
  if (!divides(domain.spacing, size)) {
    const nearest = formatNumber(Math.max(1, count) * domain.spacing, 10);
    refuse(
      ['domain', 'spacing'],
      `${domain.spacing} um does not divide the size in ${name}, ${size} um. A size of ${nearest} um would do.`,
    );
  }
  if (count > MOST_CELLS_ALONG_AXIS) {
    refuse(
      ['domain', 'spacing'],
      `gives ${count} grid cells in ${name}, and the limit is ${MOST_CELLS_ALONG_AXIS}. Check the units.`,
    );
  }
  const walls = domain.walls[name];
  if (walls && count < 2) {
    refuse(['domain', 'walls', name], 'needs at least 2 grid cells between the walls');
  }
  for (const side of ['low', 'high'] as const) {
    const through = walls?.[side].velocity[axis];
    if (through && !(through.isConstant && through.evaluate([]) === 0)) {
      refuse(
        ['domain', 'walls', name, side, 'velocity', axis],
        `a wall only slides, so its ${name} velocity must be 0`,
      );
    }
  }
}

function completeDomain(domain: DecodedBlood['domain']): BloodSettings['domain'] {
  AXES.forEach((axis) => checkAxis(domain, axis));
  const cells = cellsOf(domain);
  const scores = perAxis((axis) => {
    const advantage = domain.walls[AXIS_NAMES[axis]] ? WALLED_AXIS_ADVANTAGE : 1;
    return cells[axis] < THINNEST_SLAB ? 0 : advantage * cells[axis];
  });
  const cut = domain.cut ?? AXIS_NAMES[scores.indexOf(Math.max(...scores))];
  const planes = cells[AXIS_NAMES.indexOf(cut)];
  if (planes < THINNEST_SLAB) {
    const key = domain.cut ? 'cut' : 'spacing';
    refuse(
      ['domain', key],
      `the axis that nodes divide needs at least ${THINNEST_SLAB} grid cells, and ${cut} has ${planes}`,
    );
  }
  return { ...domain, cut };
}

/** The geodesic mesh whose edges are nearest to one grid cell long. */
function completeCellType(name: string, type: DecodedBlood['cellTypes'][string], spacing: number): CellType {
  const { area } = measureShape(shapeMesh(type.shape, geodesicPointCount(8)));
  const frequency = Math.sqrt(area / (5 * Math.sqrt(3))) / spacing;
  const points = type.surface.points ?? geodesicPointCount(Math.max(4, Math.round(frequency)));
  if (points > MOST_CELL_POINTS) {
    refuse(
      ['cellTypes', name, 'shape'],
      `needs ${points} points at this spacing, and the limit is ${MOST_CELL_POINTS}. Check the units.`,
    );
  }
  return { ...type, surface: { ...type.surface, points } };
}

function completeEndothelium(decoded: DecodedBlood, given: NonNullable<DecodedBlood['endothelium']>): Endothelium {
  const { size, spacing, walls } = decoded.domain;
  if (!walls.y) {
    refuse(['endothelium'], 'lines the low wall in y, so it needs domain.walls.y');
  }
  const isBumpy = given.kind === 'bumpy';
  const shearStress = decoded.fluid.viscosity * Math.max(LEAST_WALL_SHEAR_RATE, typicalShearRate(decoded));
  const {
    height = isBumpy ? 0.75 : 1,
    amplitude = isBumpy ? 1 : 0,
    period = [size[0], size[2]] as [number, number],
    points = Math.ceil((size[0] * size[2]) / (WALL_POINT_SPACING * spacing) ** 2),
    stiffness = Number((shearStress / (TETHER_GIVE * spacing)).toPrecision(2)),
  } = given;
  if (!isBumpy && amplitude > 0) {
    refuse(['endothelium', 'amplitude'], 'must be 0 for a flat wall. Remove it, or set kind: bumpy.');
  }
  if (height + amplitude >= size[1]) {
    refuse(['endothelium', 'height'], `the wall reaches y = ${height + amplitude} um, outside the domain`);
  }
  if (!divides(period[0], size[0]) || !divides(period[1], size[2])) {
    refuse(['endothelium', 'period'], `must divide the domain's size in x and z, ${size[0]} um and ${size[2]} um`);
  }
  if (points > MOST_WALL_POINTS) {
    refuse(['endothelium'], `needs ${points} points at this spacing, and the limit is ${MOST_WALL_POINTS}`);
  }
  return { ...given, height, amplitude, period, points, stiffness };
}

function checkCells({ cells, cellTypes }: DecodedBlood): void {
  const names = [...new Set([...Object.keys(cellTypes), ...PRESET_NAMES])];
  cells.forEach(({ type, axis }, index) => {
    if (!Object.hasOwn(cellTypes, type)) {
      refuse(['cells', index, 'type'], `there is no cell type "${type}". ${suggest(type, names)}`);
    }
    if (Math.hypot(...axis) === 0) {
      refuse(['cells', index, 'axis'], 'needs a direction, such as [0, 0, 1]');
    }
  });
}

function checkFluid({ domain, fluid }: DecodedBlood): void {
  const hasWalls = AXIS_NAMES.some((name) => domain.walls[name]);
  if (fluid.initial === 'steady' && !hasWalls && fluid.bodyForce.some((force) => force.evaluate([0]) !== 0)) {
    refuse(['fluid', 'initial'], 'a body force without walls has no steady flow. Use rest, or add domain.walls.');
  }
}

export function completeBlood(decoded: DecodedBlood): BloodSettings {
  const domain = completeDomain(decoded.domain);
  checkFluid(decoded);
  checkCells(decoded);
  const types = Object.entries(decoded.cellTypes).map(
    ([name, type]) => [name, completeCellType(name, type, domain.spacing)] as const,
  );
  const endothelium = decoded.endothelium && completeEndothelium(decoded, decoded.endothelium);
  return { ...decoded, domain, cellTypes: Object.fromEntries(types), endothelium };
}
