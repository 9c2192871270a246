// GMRES with modified Gram-Schmidt and Givens rotations, restarted.
import type { VectorSpace } from './long-vector.js';

/** Writes the operator times `vector` into `product`. */
export type Operator = (product: Float64Array, vector: Float64Array) => Promise<void>;

const LONGEST_CYCLE = 400;
const MOST_CYCLES = 5;

export class Gmres {
  /** It grows as far as it is used. */
  private readonly basis: Float64Array[] = [];

  constructor(private readonly space: VectorSpace) {}

  /** Improves `solution` until the residual is `tolerance` times the right side. Returns whether it got there. */
  async solve(apply: Operator, solution: Float64Array, side: Float64Array, tolerance: number): Promise<boolean> {
    const goal = tolerance * this.space.norm(side);
    if (goal === 0) {
      solution.fill(0);
      return true;
    }
    for (let cycle = 0; cycle < MOST_CYCLES; cycle++) {
      if ((await this.cycle(apply, solution, side, goal)) <= goal) {
        return true;
      }
    }
    return false;
  }

  private async cycle(apply: Operator, solution: Float64Array, side: Float64Array, goal: number): Promise<number> {
    const { space, basis } = this;
    await apply((basis[0] ??= space.create()), solution);
    space.mix(basis[0], -1, side, 1);
    let size = space.norm(basis[0]);
    const residuals = [size];
    const columns: number[][] = [];
    const rotations: [cosine: number, sine: number][] = [];
    for (let step = 0; step < LONGEST_CYCLE && Math.abs(residuals[step]) > goal; step++) {
      const next = (basis[step + 1] ??= space.create());
      space.mix(basis[step], 1 / size, basis[step], 0);
      await apply(next, basis[step]);
      const column = basis.slice(0, step + 1).map((earlier) => {
        const share = space.dot(next, earlier);
        space.mix(next, 1, earlier, -share);
        return share;
      });
      size = space.norm(next);
      rotations.forEach(([cosine, sine], row) => {
        const upper = column[row];
        column[row] = cosine * upper + sine * column[row + 1];
        column[row + 1] = cosine * column[row + 1] - sine * upper;
      });
      const diagonal = Math.sqrt(column[step] ** 2 + size ** 2);
      rotations.push([column[step] / diagonal, size / diagonal]);
      residuals.push((-size / diagonal) * residuals[step]);
      residuals[step] *= column[step] / diagonal;
      columns.push(column.with(step, diagonal));
    }
    for (let step = columns.length - 1; step >= 0; step--) {
      const weight = residuals[step] / columns[step][step];
      columns[step].forEach((entry, row) => (residuals[row] -= weight * entry));
      space.mix(solution, 1, basis[step], weight);
    }
    return Math.abs(residuals[columns.length]);
  }
}
