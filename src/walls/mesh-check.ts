// Opens the ends of a vessel's mesh, and finds where it would leak.
import { AXES, type Axis, perAxis, type Vector } from '../grid/grid.js';
import { pointAt } from '../membrane/vector.js';
import { squaredDistanceToSegment, TriangleTree } from './triangle-tree.js';

/** In grid cells: corners this near a face of the domain lie on it, and a crack this narrow is closed. */
export const MESH_TOLERANCE = 0.05;
/** The two ends may differ by this many grid cells, which the wall's points still seal. */
const END_MISMATCH = 0.5;
/** Beyond this many open edges, no time goes into pairing them up as cracks. */
const MOST_CRACK_EDGES = 10_000;

export interface Period {
  axis: Axis;
  length: number;
  spacing: number;
}

type Edge = [Vector, Vector];

/** Puts corners near the two faces exactly on them, and drops the caps there, and triangles that are given twice. */
export function withOpenEnds(corners: Float32Array, { axis, length, spacing }: Period): Float32Array {
  const faces = [0, Math.fround(length)];
  const snapped = corners.map((value, index) =>
    index % 3 === axis ? (faces.find((face) => Math.abs(value - face) <= MESH_TOLERANCE * spacing) ?? value) : value,
  );
  const seen = new Set<string>();
  const kept = Array.from({ length: corners.length / 9 }, (_, triangle) => {
    const points = AXES.map((corner) => pointAt(snapped, 3 * triangle + corner));
    const names = points.map(String).sort();
    const isCap = faces.some((face) => points.every((point) => point[axis] === face));
    const isSpare = new Set(names).size < 3 || seen.has(names.join(' '));
    seen.add(names.join(' '));
    return !isCap && !isSpare;
  });
  return snapped.filter((_, index) => kept[Math.floor(index / 9)]);
}

function openEdges(corners: Float32Array): Edge[] {
  const open = new Map<string, Edge>();
  for (let index = 0; index < corners.length / 3; index++) {
    const edge: Edge = [pointAt(corners, index), pointAt(corners, index - (index % 3) + ((index + 1) % 3))];
    const key = edge.map(String).sort().join(' ');
    if (!open.delete(key)) {
      open.set(key, edge);
    }
  }
  return [...open.values()];
}

function middleOf([start, end]: Edge): Vector {
  return perAxis((axis) => (start[axis] + end[axis]) / 2);
}

/** For a mesh with open ends. */
export function findLeak(
  corners: Float32Array,
  { axis, length, spacing }: Period,
): { kind: 'hole' | 'mismatch'; place: Vector } | { kind: 'closed' } | undefined {
  const edges = openEdges(corners);
  const isRim = (edge: Edge): boolean =>
    [0, Math.fround(length)].some((face) => edge.every((point) => point[axis] === face));
  const [rims, others] = [edges.filter(isRim), edges.filter((edge) => !isRim(edge))];
  const isCrack = (edge: Edge): boolean => {
    const middle = middleOf(edge);
    return (
      others.length <= MOST_CRACK_EDGES &&
      others.some(
        (other) => other !== edge && squaredDistanceToSegment(middle, ...other) <= (MESH_TOLERANCE * spacing) ** 2,
      )
    );
  };
  const hole = others.find((edge) => !isCrack(edge));
  if (hole || rims.length === 0) {
    return hole ? { kind: 'hole', place: middleOf(hole) } : { kind: 'closed' };
  }
  const tree = new TriangleTree(Float64Array.from(corners));
  const place = rims
    .flatMap((edge) => [edge[0], middleOf(edge)])
    .find((point) => tree.distance(point.with(axis, length - point[axis]) as Vector) > END_MISMATCH * spacing);
  return place && { kind: 'mismatch', place };
}
