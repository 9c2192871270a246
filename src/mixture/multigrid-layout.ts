// The grids of the multigrid, and which planes of each a node owns, relaxes and holds.
//
// A sweep relaxes every second strip of planes, then the others. The strips depend on the grid alone. A node repeats the
// work of the strips near its own, so a sweep needs one exchange and gives the bits of a sweep over the whole grid.

/** The first plane and the end. Planes outside the grid are periodic images. */
export type Range = readonly [first: number, end: number];

export interface Share {
  owned: Range;
  /** The strips of each half of a sweep, in turn. */
  halves: Range[][];
  held: Range;
}

export interface LevelLayout {
  planes: number;
  columns: number;
  /** Whether every node holds and relaxes all of it. */
  isWhole: boolean;
  /** One for each rank. */
  shares: Share[];
}

/** A grid with no more cells than this on one axis is solved directly. */
const COARSEST = 4;
/** After a sweep, this many planes beyond a node's own are right: what the residual and the transfers read. */
const MARGIN = 4;

function stripsWithin(planes: number, parity: number, [first, end]: Range): Range[] {
  const count = 2 * Math.max(1, Math.floor(planes / 4));
  const startOf = (strip: number): number => Math.floor((strip * planes) / count);
  const strips: Range[] = [];
  for (let strip = 2 * Math.floor((first * count) / planes / 2) - 2 + parity; startOf(strip) < end; strip += 2) {
    // A strip also writes the face that closes it, which the next plane holds.
    if (startOf(strip + 1) >= first) {
      strips.push([startOf(strip), startOf(strip + 1)]);
    }
  }
  return strips;
}

function partShare(planes: number, owned: Range): Share {
  let held: Range = [owned[0] - MARGIN, owned[1] + MARGIN];
  const halves: Range[][] = [];
  for (const parity of [1, 0]) {
    const strips = stripsWithin(planes, parity, held);
    halves.unshift(strips);
    held = [Math.min(held[0], strips[0][0] - 1), Math.max(held[1], strips[strips.length - 1][1] + 2)];
  }
  return { owned, halves, held };
}

function wholeShare(planes: number, owned: Range): Share {
  const held: Range = [0, planes];
  const halves = [0, 1].map((parity) => stripsWithin(planes, parity, held).filter(([first]) => first >= 0));
  return { owned, halves, held };
}

/** From the finest. Each has half the cells of the last along both axes, rounded up, so any size coarsens. */
export function layLevels(boundaries: readonly number[], finestColumns: number): LevelLayout[] {
  const finestPlanes = boundaries[boundaries.length - 1];
  const levels: LevelLayout[] = [];
  let [planes, columns, isWhole] = [finestPlanes, finestColumns, false];
  for (;;) {
    const starts = boundaries.map((boundary) => Math.round((boundary * planes) / finestPlanes));
    const owned = starts.slice(1).map((end, rank): Range => [starts[rank], end]);
    const isCoarsest = Math.min(planes, columns) <= COARSEST;
    const parts: Share[] = isWhole || isCoarsest ? [] : owned.map((range) => partShare(planes, range));
    isWhole = parts.length === 0 || parts.some(({ held }) => held[1] - held[0] >= planes);
    levels.push({
      planes,
      columns,
      isWhole,
      shares: isWhole ? owned.map((range) => wholeShare(planes, range)) : parts,
    });
    if (isCoarsest) {
      return levels;
    }
    planes = Math.ceil(planes / 2);
    columns = Math.ceil(columns / 2);
  }
}
