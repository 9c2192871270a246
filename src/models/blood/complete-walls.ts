// Checks and defaults for immersed walls.
import { formatNumber } from '../../format.js';
import { AXES, AXIS_NAMES } from '../../grid/grid.js';
import { refuse } from '../../scenario/problems.js';
import { typicalShearRate } from './drive.js';
import { type DecodedBlood, type Endothelium, MOST_WALL_POINTS, type Vessel } from './schema.js';
import { vesselAxis, WALL_POINT_SPACING } from './tethered.js';

/** The default tethers let the wall's shear stress move a point by this fraction of a grid cell. */
const TETHER_GIVE = 0.01;
const LEAST_WALL_SHEAR_RATE = 100;
/** Grid cells between a vessel and the side of the domain, which keep it from feeling its periodic image. */
const VESSEL_MARGIN = 2;

export function divides(part: number, whole: number): boolean {
  return Math.abs(whole / part - Math.round(whole / part)) <= (1e-9 * whole) / part;
}

function defaultStiffness(decoded: DecodedBlood): number {
  const shearStress = decoded.fluid.viscosity * Math.max(LEAST_WALL_SHEAR_RATE, typicalShearRate(decoded));
  return Number((shearStress / (TETHER_GIVE * decoded.domain.spacing)).toPrecision(2));
}

function completeEndothelium(decoded: DecodedBlood, given: NonNullable<DecodedBlood['endothelium']>): Endothelium {
  const { size, spacing, walls } = decoded.domain;
  if (!walls.y) {
    refuse(['endothelium'], 'lines the low wall in y, so it needs domain.walls.y');
  }
  const isBumpy = given.kind === 'bumpy';
  const {
    height = isBumpy ? 0.75 : 1,
    amplitude = isBumpy ? 1 : 0,
    period = [size[0], size[2]] as [number, number],
    points = Math.ceil((size[0] * size[2]) / (WALL_POINT_SPACING * spacing) ** 2),
    stiffness = defaultStiffness(decoded),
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

function completeVessel(decoded: DecodedBlood, given: NonNullable<DecodedBlood['vessel']>): Vessel {
  const { size, spacing, walls } = decoded.domain;
  const along = vesselAxis(given);
  if (walls[given.axis]) {
    refuse(['vessel', 'axis'], `a vessel is periodic along its axis, so ${given.axis} cannot have domain.walls`);
  }
  const needed = 2 * (given.radius + VESSEL_MARGIN * spacing);
  const narrow = AXES.find((axis) => axis !== along && size[axis] < needed * (1 - 1e-9));
  if (narrow !== undefined) {
    refuse(
      ['vessel', 'radius'],
      `the tube and its wall need ${formatNumber(needed, 6)} um in ${AXIS_NAMES[narrow]}, and the domain has ${size[narrow]} um`,
    );
  }
  const stenosis = given.stenosis && { ...given.stenosis, center: given.stenosis.center ?? size[along] / 2 };
  if (stenosis && stenosis.length > size[along]) {
    refuse(['vessel', 'stenosis', 'length'], `is longer than the domain, which has ${size[along]} um in ${given.axis}`);
  }
  if (given.radius * (1 - (stenosis?.severity ?? 0)) < 2 * spacing) {
    refuse(['vessel'], 'is under 4 grid cells wide at its narrowest. Refine domain.spacing.');
  }
  if ((2 * Math.PI * given.radius * size[along]) / (WALL_POINT_SPACING * spacing) ** 2 > MOST_WALL_POINTS) {
    refuse(['vessel'], `needs more than the limit of ${MOST_WALL_POINTS} points at this spacing`);
  }
  return { ...given, stenosis, stiffness: given.stiffness ?? defaultStiffness(decoded) };
}

export function completeWalls(decoded: DecodedBlood): {
  endothelium: Endothelium | undefined;
  vessel: Vessel | undefined;
} {
  const { endothelium, vessel } = decoded;
  return {
    endothelium: endothelium && completeEndothelium(decoded, endothelium),
    vessel: vessel && completeVessel(decoded, vessel),
  };
}
