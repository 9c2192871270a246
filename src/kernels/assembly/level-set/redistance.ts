// φ_τ = sign(φ) (1 − |∇φ|) (Sussman et al. 1994). Beside the zero level, upwind differences would reach across it and
// move it, so those nodes relax to φ / |∇φ| instead (Russo and Smereka 2000). No node changes its sign.
import { CutGrid } from '../embedded/cut-cells';
import { addLevelSetChange } from './motion';
import { isDeep, upwindSlope } from './upwind';

// @inline
function centralDifference(node: usize, stride: i32, hasRoom: bool): f64 {
  const near = load<f64>(node + stride) - load<f64>(node - stride);
  return hasRoom ? (8 * near - (load<f64>(node + 2 * stride) - load<f64>(node - 2 * stride))) / 12 : near / 2;
}

// @inline
function steeperDifference(node: usize, stride: i32): f64 {
  return max(abs(load<f64>(node + stride) - load<f64>(node)), abs(load<f64>(node - stride) - load<f64>(node)));
}

/** h |∇φ| to fourth order. In a thin neck central differences cancel, and the one-sided ones take over. */
function slopeBesideZero(node: usize, stride: i32, hasRoom: bool): f64 {
  const x = centralDifference(node, 8, hasRoom);
  const y = centralDifference(node, stride, hasRoom);
  const steepX = steeperDifference(node, 8);
  const steepY = steeperDifference(node, stride);
  return sqrt(max(x * x + y * y, 0.5 * (steepX * steepX + steepY * steepY)));
}

// @inline
function isBesideZero(node: usize, stride: i32): bool {
  const inside =
    <i32>(load<f64>(node) < 0) +
    <i32>(load<f64>(node - 8) < 0) +
    <i32>(load<f64>(node, 8) < 0) +
    <i32>(load<f64>(node - stride) < 0) +
    <i32>(load<f64>(node + stride) < 0);
  return inside != 0 && inside != 5;
}

/** One iteration of Δτ = pace × h, in which nodes beside the zero level go that share of their way. `change` is room for a value at each inner node. */
export function redistanceLevelSet(grid: CutGrid, pace: f64, band: f64, change: usize): void {
  const columns = grid.columns;
  const rows = grid.rows;
  const h = grid.spacing;
  const stride = 8 * (columns + 1);
  let target = change;
  for (let row = 1; row < rows; row++) {
    for (let column = 1; column < columns; column++, target += 8) {
      const node = grid.levelSet + row * stride + 8 * column;
      const value = load<f64>(node);
      const hasRoom = isDeep(column, row, columns, rows, 3);
      if (isBesideZero(node, stride)) {
        store<f64>(target, pace * value * (h / slopeBesideZero(node, stride, hasRoom) - 1));
      } else {
        const sign: f64 = value < 0 ? -1 : 1;
        const growth = pace * (h - upwindSlope(node, stride, h, sign, hasRoom && abs(value) < band));
        const least = -0.5 * abs(value);
        store<f64>(target, sign * (growth > least ? growth : least));
      }
    }
  }
  addLevelSetChange(grid, change);
}
