// Finds what lies near a point, across periodic faces, in a time that does not grow with the number of things.
import { modulo, perAxis, type Vector } from '../grid/grid.js';

export class Bins<Item> {
  private readonly counts: Vector;
  private readonly bins = new Map<number, { item: Item; position: Vector }[]>();

  /** `periods` is 0 along an axis that has walls. */
  constructor(
    private readonly size: Vector,
    private readonly periods: Vector,
    range: number,
  ) {
    this.counts = perAxis((axis) => Math.max(1, Math.floor(size[axis] / range)));
  }

  add(item: Item, position: Vector): void {
    const key = this.keyOf(this.placeOf(position));
    const bin = this.bins.get(key) ?? [];
    bin.push({ item, position });
    this.bins.set(key, bin);
  }

  /** Visits every image within the range, and some beyond. `shift` takes the item to that image. */
  forEachNear(position: Vector, visit: (item: Item, shift: Vector) => void): void {
    const { counts, periods, size } = this;
    const home = this.placeOf(position);
    for (let neighbour = 0; neighbour < 27; neighbour++) {
      const place = perAxis((axis) => home[axis] + (Math.floor(neighbour / 3 ** axis) % 3) - 1);
      const isBeyondWall = place.some((index, axis) => periods[axis] === 0 && (index < 0 || index >= counts[axis]));
      for (const other of isBeyondWall ? [] : (this.bins.get(this.keyOf(place)) ?? [])) {
        visit(
          other.item,
          perAxis(
            (axis) =>
              periods[axis] * (Math.floor(place[axis] / counts[axis]) - Math.floor(other.position[axis] / size[axis])),
          ),
        );
      }
    }
  }

  private placeOf(position: Vector): Vector {
    return perAxis((axis) => {
      const index = Math.floor((position[axis] / this.size[axis]) * this.counts[axis]);
      return this.periods[axis] ? index : Math.min(this.counts[axis] - 1, Math.max(0, index));
    });
  }

  private keyOf(place: Vector): number {
    return this.counts.reduce((key, count, axis) => key * count + modulo(place[axis], count), 0);
  }
}
