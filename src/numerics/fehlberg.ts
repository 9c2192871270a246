// The Runge-Kutta-Fehlberg pair of orders 4 and 5, with its own choice of steps, for autonomous systems.
import type { VectorSpace } from './long-vector.js';

/** Writes the rate of change at `state` into `rate`. */
export type Rate = (rate: Float64Array, state: Float64Array) => void;

const STAGES = [
  [],
  [1 / 4],
  [3 / 32, 9 / 32],
  [1932 / 2197, -7200 / 2197, 7296 / 2197],
  [439 / 216, -8, 3680 / 513, -845 / 4104],
  [-8 / 27, 2, -3544 / 2565, 1859 / 4104, -11 / 40],
];
const FIFTH_ORDER = [16 / 135, 0, 6656 / 12825, 28561 / 56430, -9 / 50, 2 / 55];
const ERROR = [1 / 360, 0, -128 / 4275, -2197 / 75240, 1 / 50, 2 / 55];
const SAFETY = 0.85;
const LEAST_FACTOR = 0.2;
const MOST_FACTOR = 2;
/** Of the whole span. */
const SHORTEST_SHARE = 1e-7;

export class Fehlberg {
  private readonly rates: Float64Array[];
  private readonly trial: Float64Array;

  /** `tolerance` bounds the error of any entry in one step. */
  constructor(
    private readonly space: VectorSpace,
    private readonly rateAt: Rate,
    private readonly tolerance: number,
  ) {
    this.rates = STAGES.map(() => space.create());
    this.trial = space.create();
  }

  /** Advances `state` by a span, trying `step` first. Returns the step to try next, or undefined if none is small enough. */
  advance(state: Float64Array, span: number, step: number): number | undefined {
    for (let left = span; left > 0;) {
      if (step < SHORTEST_SHARE * span) {
        return undefined;
      }
      const size = left / Math.ceil(left / step);
      const excess = this.errorOf(state, size) / this.tolerance;
      if (excess <= 1) {
        this.add(state, FIFTH_ORDER, size);
        left -= size;
      }
      // A rate that is not finite gives NaN, and so the least factor.
      const next = size * Math.min(MOST_FACTOR, Math.max(LEAST_FACTOR, SAFETY * excess ** -0.2 || 0));
      step = next > size ? Math.max(step, next) : next;
    }
    return step;
  }

  private errorOf(state: Float64Array, size: number): number {
    const { trial, rates } = this;
    STAGES.forEach((weights, stage) => {
      trial.set(state);
      this.add(trial, weights, size);
      this.rateAt(rates[stage], trial);
    });
    this.add(trial.fill(0), ERROR, size);
    return this.space.largest(trial);
  }

  private add(target: Float64Array, weights: readonly number[], size: number): void {
    weights.forEach((weight, stage) => this.space.mix(target, 1, this.rates[stage], size * weight));
  }
}
