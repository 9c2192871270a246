// Nested boxes around triangles, for the nearest point of a mesh and for its crossings with a line.
import { AXES, type Axis, type Vector } from '../grid/grid.js';
import { crossingOf } from '../membrane/interior.js';
import { boundsOf, cross, dot, pointAt, subtract } from '../membrane/vector.js';

const LEAF_TRIANGLES = 4;

interface Branch {
  low: Vector;
  high: Vector;
  children: Branch[];
  triangles: number[];
}

export function squaredDistanceToSegment(point: Vector, start: Vector, end: Vector): number {
  const [edge, offset] = [subtract(end, start), subtract(point, start)];
  const share = Math.min(1, Math.max(0, dot(offset, edge) / dot(edge, edge) || 0));
  return Math.max(0, dot(offset, offset) - share * (2 * dot(offset, edge) - share * dot(edge, edge)));
}

function squaredDistanceToTriangle(point: Vector, corners: readonly Vector[]): number {
  const normal = cross(subtract(corners[1], corners[0]), subtract(corners[2], corners[0]));
  let least = Infinity;
  for (const side of AXES) {
    const [start, end] = [corners[side], corners[(side + 1) % 3]];
    if (dot(normal, cross(subtract(end, start), subtract(point, start))) <= 0) {
      least = Math.min(least, squaredDistanceToSegment(point, start, end));
    }
  }
  return least < Infinity ? least : dot(normal, subtract(point, corners[0])) ** 2 / dot(normal, normal);
}

function squaredDistanceToBox(point: Vector, { low, high }: Branch): number {
  let sum = 0;
  for (const axis of AXES) {
    sum += Math.max(0, low[axis] - point[axis], point[axis] - high[axis]) ** 2;
  }
  return sum;
}

export class TriangleTree {
  readonly count: number;
  readonly root: Branch;

  /** Nine coordinates for each triangle. */
  constructor(private readonly corners: Float64Array) {
    this.count = corners.length / 9;
    this.root = this.grow(Array.from({ length: this.count }, (_, index) => index));
  }

  cornersOf(triangle: number): Vector[] {
    return AXES.map((corner) => pointAt(this.corners, 3 * triangle + corner));
  }

  /** The distance to the mesh, or `range` if that is less. */
  distance(point: Vector, range = Infinity): number {
    let least = range ** 2;
    const visit = (branch: Branch): void => {
      if (squaredDistanceToBox(point, branch) >= least) {
        return;
      }
      for (const triangle of branch.triangles) {
        least = Math.min(least, squaredDistanceToTriangle(point, this.cornersOf(triangle)));
      }
      const [first, second] = branch.children;
      if (first) {
        (squaredDistanceToBox(point, first) <= squaredDistanceToBox(point, second)
          ? [first, second]
          : [second, first]
        ).forEach(visit);
      }
    };
    visit(this.root);
    return Math.sqrt(least);
  }

  /** Where the line through a point along an axis meets the mesh, in rising order. */
  crossings(point: Vector, along: Axis): number[] {
    const found: number[] = [];
    const visit = ({ low, high, children, triangles }: Branch): void => {
      if (AXES.some((axis) => axis !== along && (point[axis] < low[axis] || point[axis] > high[axis]))) {
        return;
      }
      children.forEach(visit);
      found.push(...triangles.flatMap((triangle) => crossingOf(this.cornersOf(triangle), point, along) ?? []));
    };
    visit(this.root);
    return found.sort((left, right) => left - right);
  }

  private grow(triangles: number[]): Branch {
    const { corners } = this;
    if (triangles.length <= LEAF_TRIANGLES) {
      return {
        ...boundsOf(Float64Array.from(triangles.flatMap((triangle) => this.cornersOf(triangle).flat()))),
        children: [],
        triangles,
      };
    }
    const centreOf = (triangle: number, axis: number): number =>
      corners[9 * triangle + axis] + corners[9 * triangle + 3 + axis] + corners[9 * triangle + 6 + axis];
    const centres = boundsOf(
      new Float64Array(3 * triangles.length).map((_, index) => centreOf(triangles[Math.floor(index / 3)], index % 3)),
    );
    const widths = subtract(centres.high, centres.low);
    const widest = widths.indexOf(Math.max(...widths));
    triangles.sort((left, right) => centreOf(left, widest) - centreOf(right, widest));
    const children = [this.grow(triangles.splice(0, triangles.length >> 1)), this.grow(triangles)];
    return {
      ...boundsOf(Float64Array.from(children.flatMap(({ low, high }) => [...low, ...high]))),
      children,
      triangles: [],
    };
  }
}
