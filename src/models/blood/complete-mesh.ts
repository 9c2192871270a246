// Takes a vessel's STL file into the scenario: placed in the domain, open at its ends, and checked.
import { formatNumber, formatPoint } from '../../format.js';
import { AXES, AXIS_NAMES, perAxis } from '../../grid/grid.js';
import { boundsOf } from '../../membrane/vector.js';
import { readStl } from '../../scenario/formats/stl.js';
import { refuse } from '../../scenario/problems.js';
import type { Surroundings } from '../../scenario/surroundings.js';
import { findLeak, MESH_TOLERANCE, withOpenEnds } from '../../walls/mesh-check.js';
import type { DecodedBlood } from './schema.js';
import { decodeCorners, encodeCorners, vesselAxis, VESSEL_MARGIN } from './tethered.js';

type MeshSettings = Extract<DecodedBlood['vessel'], { kind: 'stl' }>;
type Domain = DecodedBlood['domain'];

const MOST_TRIANGLES = 500_000;

function checkFit(
  corners: Float32Array,
  given: MeshSettings,
  { size, spacing, walls }: Domain,
  surroundings: Surroundings,
): void {
  const { low, high } = boundsOf(Float64Array.from(corners));
  const along = vesselAxis(given);
  const slack = MESH_TOLERANCE * spacing;
  const margin = VESSEL_MARGIN * spacing - slack;
  for (const axis of [along, ...AXES.filter((other) => other !== along)]) {
    const name = AXIS_NAMES[axis];
    const [before, after] = [low[axis], size[axis] - high[axis]];
    const misfit = (advice: string): never =>
      refuse(
        ['vessel'],
        `does not fit the domain: it spans ${name} = ${formatNumber(low[axis], 6)} to ${formatNumber(high[axis], 6)} um, and the domain 0 to ${size[axis]} um. ${advice}`,
      );
    if (axis === along) {
      if (Math.max(Math.abs(before), Math.abs(after)) > slack) {
        misfit('Along vessel.axis its ends must lie on the two faces. Check axis, scale, offset and domain.size.');
      }
    } else if (Math.min(before, after) < (walls[name] ? margin : -slack)) {
      misfit(`Leave ${VESSEL_MARGIN} grid cells on each side. Check scale, offset and domain.size.`);
    } else if (before + after < margin) {
      surroundings.warnings.push(
        `The vessel touches its periodic image in ${name}, which narrows it there. Leave ${VESSEL_MARGIN} grid cells on each side.`,
      );
    }
  }
}

function checkCount(corners: Float32Array, key: string): Float32Array {
  const count = corners.length / 9;
  if (!Number.isInteger(count) || !corners.every(Number.isFinite)) {
    refuse(['vessel', key], 'does not give nine finite numbers for each triangle');
  }
  return count >= 1 && count <= MOST_TRIANGLES
    ? corners
    : refuse(['vessel', key], `has ${count} triangles, and a vessel needs from 1 to ${MOST_TRIANGLES}`);
}

export function completeMesh(given: MeshSettings, domain: Domain, surroundings: Surroundings): MeshSettings {
  const { file, scale, offset, triangles, ...rest } = given;
  if (triangles !== undefined) {
    if (file !== undefined || scale !== undefined || offset !== undefined) {
      refuse(['vessel', 'triangles'], 'are already in place, so they do not go with file, scale or offset');
    }
    checkFit(checkCount(decodeCorners(triangles), 'triangles'), given, domain, surroundings);
    return given;
  }
  if (file === undefined || scale === undefined) {
    refuse(['vessel'], 'needs a file, and a scale: the length of one unit in the file, such as 1 um or 1 mm');
  }
  const raw = checkCount(surroundings.read(['vessel', 'file'], file, readStl), 'file');
  const { low, high } = boundsOf(Float64Array.from(raw));
  const shift = offset ?? perAxis((axis) => (domain.size[axis] - scale * (low[axis] + high[axis])) / 2);
  const placed = raw.map((value, index) => scale * value + shift[index % 3]);
  checkFit(placed, given, domain, surroundings);
  const axis = vesselAxis(given);
  const period = { axis, length: domain.size[axis], spacing: domain.spacing };
  const corners = withOpenEnds(placed, period);
  const leak = findLeak(corners, period);
  if (leak?.kind === 'closed') {
    refuse(
      ['vessel', 'file'],
      `${file} has no opening or flat cap on the faces in ${given.axis}, so nothing can flow through it. Check vessel.axis.`,
    );
  }
  if (leak) {
    const inFile = perAxis((other) => formatNumber((leak.place[other] - shift[other]) / scale, 5)).join(', ');
    const cause =
      leak.kind === 'hole'
        ? 'it has a hole there'
        : 'its two ends differ there, and they must join as the flow is periodic';
    refuse(
      ['vessel', 'file'],
      `${file} leaks at ${formatPoint(leak.place)}, which is (${inFile}) in the file: ${cause}.`,
    );
  }
  return { ...rest, triangles: encodeCorners(corners) };
}
