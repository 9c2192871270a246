// Checks across keys, and the defaults that follow from other keys.
import { formatNumber } from '../../format.js';
import { AXES, type Axis, AXIS_NAMES, type Grid, perAxis, type Vector } from '../../grid/grid.js';
import { THINNEST_SLAB } from '../../grid/partition.js';
import { refuse } from '../../scenario/problems.js';
import { completeCellType } from './complete-cell-type.js';
import { completeWalls, divides } from './complete-walls.js';
import { populate } from './populate.js';
import type { BloodSettings, DecodedBlood } from './schema.js';
import type { Surroundings } from '../../scenario/surroundings.js';
import { completeDrive } from './drive.js';

const MOST_CELLS_ALONG_AXIS = 16384;
/** Walls on an uncut axis make the transforms dearer, so a periodic axis is cut only if it is this much longer. */
const WALLED_AXIS_ADVANTAGE = 2;
/** In grid cells: about twice what flat triangles of that size cut off a red cell's rim. */
const CONTACT_GAP = 0.3;

function cellsOf({ size, spacing }: DecodedBlood['domain']): Vector {
  return perAxis((axis) => Math.round(size[axis] / spacing));
}

export function gridOf({ domain }: Pick<BloodSettings, 'domain'>): Grid {
  const walled = perAxis((axis) => domain.walls[AXIS_NAMES[axis]] !== undefined);
  return { cells: cellsOf(domain), spacing: domain.spacing, walled, cut: AXIS_NAMES.indexOf(domain.cut) as Axis };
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

function checkFluid({ domain, fluid, drive, vessel, time }: DecodedBlood): void {
  const hasWalls = AXIS_NAMES.some((name) => domain.walls[name]);
  const isPushed = drive || fluid.bodyForce.some((force) => !force.isConstant || force.evaluate([]) !== 0);
  if (
    fluid.initial === 'steady' &&
    !hasWalls &&
    (drive || fluid.bodyForce.some((force) => force.evaluate([0]) !== 0))
  ) {
    refuse(
      ['fluid', 'initial'],
      'a body force has no steady flow without domain.walls. Use rest: flow in a vessel develops within microseconds.',
    );
  }
  if (fluid.equations === 'stokes' && !hasWalls && !vessel && isPushed) {
    refuse(
      drive ? ['drive'] : ['fluid', 'bodyForce'],
      'nothing holds back creeping flow in a periodic box. Add domain.walls or a vessel.',
    );
  }
  if (time.predictor && time.scheme === 'rk2') {
    refuse(['time', 'predictor'], 'belongs to the euler scheme; rk2 makes its own prediction. Remove it.');
  }
}

export function completeBlood(given: DecodedBlood, surroundings: Surroundings): BloodSettings {
  const domain = completeDomain(given.domain);
  const decoded = { ...given, drive: completeDrive(given, surroundings) };
  checkFluid(decoded);
  const types = Object.entries(decoded.cellTypes).map(
    ([name, type]) => [name, completeCellType(name, type, domain.spacing)] as const,
  );
  const { gap = Number((CONTACT_GAP * domain.spacing).toPrecision(6)) } = decoded.contact;
  if (gap > domain.spacing) {
    refuse(
      ['contact', 'gap'],
      `may be at most one grid cell, ${domain.spacing} um. The fluid itself keeps wider gaps.`,
    );
  }
  const settings = {
    ...decoded,
    domain,
    cellTypes: Object.fromEntries(types),
    contact: { gap },
    ...completeWalls(decoded, surroundings),
  };
  return { ...settings, cells: populate(settings, surroundings) };
}
