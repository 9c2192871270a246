// Conservative transport with van Leer's limiter (A17 to A22). The solvent's flux is the opposite of the network's,
// and each carries its ions, so a uniform mixture stays so and a share of sites stays a share where θn is tiny.
import { get, MucusColumn, put } from './column';

/** The value that leaves `cell` towards `cell + way`, in a step that takes this share of the cell. */
function outgoing(values: usize, stride: i32, cells: i32, cell: i32, way: i32, share: f64): f64 {
  const own = get(values, stride * cell);
  const ahead = get(values, stride * (cell + way)) - own;
  const behind = <u32>(cell - way) < <u32>cells ? own - get(values, stride * (cell - way)) : 0;
  return ahead * behind > 0 ? own + ((1 - share) * ahead * behind) / (ahead + behind) : own;
}

/** Moves one value of `chemistry`. `work` holds the network that crosses each face, as a share of a cell. */
function carry(column: MucusColumn, index: i32): void {
  const values = column.chemistry + 8 * index;
  const isBound = index >= column.ionCount;
  const sign: f64 = isBound ? 1 : -1;
  const offset: f64 = isBound ? 0 : 1;
  for (let face = 0; face < column.cells - 1; face++) {
    const moved = sign * get(column.work, face);
    const from = moved > 0 ? face : face + 1;
    const share = abs(moved) / (offset + sign * get(column.fractions, from));
    put(column.moreWork, face, moved * outgoing(values, column.width, column.cells, from, moved > 0 ? 1 : -1, share));
  }
  put(column.moreWork, column.cells - 1, 0);
  let entering: f64 = 0;
  let enteringNetwork: f64 = 0;
  for (let cell = 0; cell < column.cells; cell++) {
    const before = get(column.fractions, cell);
    const after = before + (enteringNetwork - get(column.work, cell));
    const amount =
      (offset + sign * before) * get(values, column.width * cell) + (entering - get(column.moreWork, cell));
    put(values, column.width * cell, amount / (offset + sign * after));
    entering = get(column.moreWork, cell);
    enteringNetwork = get(column.work, cell);
  }
}

/** Returns the first cell whose fraction has left (0, 1), or −1. */
export function transportMucus(column: MucusColumn, timeStep: f64): i32 {
  for (let face = 0; face < column.cells - 1; face++) {
    const courant = (get(column.networkVelocities, face) * timeStep) / column.spacing;
    const from = courant > 0 ? face : face + 1;
    put(
      column.work,
      face,
      courant * outgoing(column.fractions, 1, column.cells, from, courant > 0 ? 1 : -1, abs(courant)),
    );
  }
  put(column.work, column.cells - 1, 0);
  for (let index = 0; index < column.width - 1; index++) {
    carry(column, index);
  }
  let entering: f64 = 0;
  for (let cell = 0; cell < column.cells; cell++) {
    const fraction = get(column.fractions, cell) + (entering - get(column.work, cell));
    if (!(fraction > 0 && fraction < 1)) {
      return cell;
    }
    put(column.fractions, cell, fraction);
    entering = get(column.work, cell);
  }
  return -1;
}
