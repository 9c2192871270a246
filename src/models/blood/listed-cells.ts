// Cells from HemoCell's position files. Those files overfill the domain on purpose, so cells that do not fit are left out.
import { AXES, perAxis } from '../../grid/grid.js';
import { crossingPairs } from '../../membrane/crossings.js';
import { encloses } from '../../membrane/interior.js';
import { placePoints } from '../../membrane/shapes.js';
import type { TriangleMesh } from '../../membrane/sphere-mesh.js';
import { pointAt } from '../../membrane/vector.js';
import { Bins } from '../../packing/bins.js';
import { readPositions } from '../../scenario/formats/positions.js';
import type { Surroundings } from '../../scenario/surroundings.js';
import { decodeText } from '../../scenario/text-file.js';
import { isPlaced, type PlacedCell, type Room, type TypeMeshes } from './layout.js';
import type { BloodSettings, Cell } from './schema.js';

/** "2-5, 9" for 2, 3, 4, 5 and 9. */
function ranges(numbers: readonly number[]): string {
  return numbers
    .map((number, index) => {
      const [follows, isFollowed] = [numbers[index - 1] === number - 1, numbers[index + 1] === number + 1];
      return follows ? (isFollowed ? '' : `-${number}`) : `${index > 0 ? ', ' : ''}${number}`;
    })
    .join('');
}

export class ListedCells {
  private readonly placed: Bins<PlacedCell>;
  private readonly reaches = new Map<string, number>();

  constructor(
    private readonly settings: BloodSettings,
    private readonly room: Room,
    private readonly meshes: TypeMeshes,
    others: readonly Cell[],
  ) {
    for (const [type, { points }] of meshes) {
      this.reaches.set(
        type,
        points.reduce(
          (most, _, index) => (index % 3 ? most : Math.max(most, Math.hypot(...pointAt(points, index / 3)))),
          0,
        ),
      );
    }
    this.placed = new Bins(settings.domain.size, room.periods, 2 * Math.max(0, ...this.reaches.values()));
    others.filter(isPlaced).forEach((cell) => this.placed.add(cell, cell.center));
  }

  read({ type, file = '', offset = [0, 0, 0] }: Cell, entry: number, surroundings: Surroundings): Cell[] {
    const lists = surroundings.read(['cells', entry, 'file'], file, (bytes) => readPositions(decodeText(bytes)));
    const listOf = (name: string): number =>
      this.settings.cellTypes[name].preset === 'platelet' ? lists.length - 1 : 0;
    const list = lists[listOf(type)];
    const readers = this.settings.cells.filter((other) => other.file === file);
    if (lists.length > 1 && readers.every((other) => listOf(other.type) === listOf(type))) {
      const [count, kind] = listOf(type) === 0 ? [lists[1].length, 'platelet'] : [lists[0].length, 'rbc'];
      surroundings.notices.push(
        `${file} also lists ${count} cells that an entry with type: ${kind} and the same file would read.`,
      );
    }
    const leftOut = new Map<string, number[]>();
    const cells = list.flatMap(({ line, center, axis, spin }) => {
      const cell = { type, center: perAxis((along) => center[along] + offset[along]), axis, spin };
      const reason = this.misfit(cell);
      if (reason) {
        leftOut
          .set(reason, leftOut.get(reason) ?? [])
          .get(reason)
          ?.push(line);
        return [];
      }
      this.placed.add(cell, cell.center);
      return [cell];
    });
    for (const [reason, lines] of leftOut) {
      surroundings.notices.push(
        `${file}: ${lines.length} of ${list.length} ${type} left out, ${reason}: line${lines.length > 1 ? 's' : ''} ${ranges(lines)}`,
      );
    }
    return cells;
  }

  private meshOf(cell: PlacedCell): TriangleMesh {
    const { points, triangles } = this.meshes.get(cell.type) as TriangleMesh;
    return { points: placePoints(points, cell), triangles };
  }

  private misfit(cell: PlacedCell): string | undefined {
    const { room, reaches } = this;
    if (AXES.some((axis) => cell.center[axis] < 0 || cell.center[axis] >= this.settings.domain.size[axis])) {
      return 'centred outside the domain';
    }
    if (room.clearance(cell.center) <= 0) {
      return 'outside the vessel';
    }
    const mesh = this.meshOf(cell);
    if (room.leastClearance(mesh.points) <= 0) {
      return 'cutting a wall';
    }
    let overlaps = false;
    this.placed.forEachNear(cell.center, (other, shift) => {
      const center = perAxis((axis) => other.center[axis] + shift[axis]);
      const reach = (reaches.get(cell.type) ?? 0) + (reaches.get(other.type) ?? 0) * Math.max(...(other.deform ?? [1]));
      if (!overlaps && Math.hypot(...perAxis((axis) => center[axis] - cell.center[axis])) < reach) {
        const image = this.meshOf({ ...other, center });
        overlaps =
          crossingPairs(
            [
              { id: 0, ...mesh },
              { id: 1, ...image },
            ],
            [0, 0, 0],
          ).length > 0 ||
          encloses(image, cell.center) ||
          encloses(mesh, center);
      }
    });
    return overlaps ? 'overlapping another cell' : undefined;
  }
}
