// Backward differentiation formulas of orders 1 to 5, with variable steps (Strychalski et al. 2010, §3.3).
// The polynomial through the new solution and the last k has the slope that the equations ask for.
import type { VectorSpace } from '../../numerics/long-vector.js';

export interface ImplicitSystem {
  /** Improves `solution` until (solution − past)/γ is its rate of change at `time`. Returns whether it got there. */
  solve(solution: Float64Array, past: Float64Array, gamma: number, time: number): Promise<boolean>;
  /** The size of an error, where 1 is what a step may make. */
  measure(error: Float64Array): number;
}

const HIGHEST_ORDER = 5;
export const KEPT_SOLUTIONS = HIGHEST_ORDER + 1;
const MOST_ATTEMPTS = 20_000;
/** The first substep, as a share of the span. */
const FIRST_SHARE = 1e-6;
const MOST_GROWTH = 10;
/** Each step aims at this share of the allowed error, so that few fail. */
const AIM = 0.3;

/** The weights of values at these ages in their polynomial's value at age 0. */
function extrapolation(ages: readonly number[]): number[] {
  return ages.map((age, index) =>
    ages.reduce((weight, other, place) => (place === index ? weight : (weight * other) / (other - age)), 1),
  );
}

export class Bdf {
  /** Substeps that have been accepted since the start. */
  substeps = 0;
  order = 1;
  /** The newest first. */
  private readonly solutions: Float64Array[];
  /** The time between each solution and the one before it. */
  private gaps: number[] = [];
  /** The substep to try next, or 0 before the first. */
  private wanted = 0;
  /** Substeps since the size or the order last changed. */
  private held = 0;
  private trial: Float64Array;
  private readonly work: Float64Array;

  constructor(
    private readonly space: VectorSpace,
    private readonly system: ImplicitSystem,
  ) {
    this.solutions = Array.from({ length: KEPT_SOLUTIONS }, () => space.create());
    this.trial = space.create();
    this.work = space.create();
  }

  get solution(): Float64Array {
    return this.solutions[0];
  }

  state(): Float64Array[] {
    const gaps = Array.from({ length: KEPT_SOLUTIONS - 1 }, (_, index) => this.gaps[index] ?? 0);
    return [Float64Array.of(this.substeps, this.order, this.wanted, this.held, ...gaps), ...this.solutions];
  }

  /** `read` fills the arrays of a state. */
  restore(read: (parts: Float64Array[]) => void): void {
    const parts = this.state();
    read(parts);
    [this.substeps, this.order, this.wanted, this.held, ...this.gaps] = parts[0];
    this.gaps = this.gaps.filter((gap) => gap > 0);
  }

  /** Takes substeps that end exactly at `end`. If it cannot, it says when it stopped, and why. */
  async advance(start: number, end: number): Promise<{ time: number; cause: 'stalled' | 'slow' } | undefined> {
    const span = end - start;
    let passed = 0;
    this.wanted = Math.min(span, this.wanted || FIRST_SHARE * span);
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const parts = Math.ceil((1 - 1e-9) * ((span - passed) / this.wanted));
      const step = (span - passed) / parts;
      if (await this.attempt(step, parts === 1 ? end : start + passed + step)) {
        passed += step;
        if (parts === 1) {
          return undefined;
        }
      } else if (this.wanted < Math.max(1e-15 * (start + passed), 1e-30 * span)) {
        return { time: start + passed, cause: 'stalled' };
      }
    }
    return { time: start + passed, cause: 'slow' };
  }

  private async attempt(step: number, time: number): Promise<boolean> {
    const { order, trial, work } = this;
    const ages = [step];
    this.gaps.forEach((gap, index) => ages.push(ages[index] + gap));
    // 1/γ = Σ 1/ageⱼ, and past = γ Σ weightⱼ solutionⱼ / ageⱼ
    const used = ages.slice(0, order);
    const gamma = 1 / used.reduce((sum, age) => sum + 1 / age, 0);
    this.combine(
      work,
      extrapolation(used).map((weight, index) => (gamma * weight) / used[index]),
    );
    this.combine(trial, extrapolation(ages.slice(0, order + 1)));
    if (!(await this.system.solve(trial, work, gamma, time))) {
      this.change(step / 4, Math.max(1, order - 1));
      return false;
    }
    const error = this.errorAt(order, ages);
    if (!(error <= 1)) {
      const [growth, best] = this.bestOf([order - 1, order], ages);
      // An error that does not fall with the step comes from a kink, across which old solutions mislead.
      this.change(step * Math.max(0.1, Math.min(0.7, growth)), this.held === 0 ? Math.max(1, order - 1) : best);
      return false;
    }
    if (++this.held > order) {
      const [growth, best] = this.bestOf([order - 1, order, order + 1], ages);
      if (best !== order || growth < 1 || growth * step > 1.2 * this.wanted) {
        this.change(step * Math.min(MOST_GROWTH, growth), best);
      }
    }
    this.accept(step);
    return true;
  }

  /** The error that this order would make, from how far the trial lies from the polynomial through order + 1 solutions. */
  private errorAt(order: number, ages: readonly number[]): number {
    const used = ages.slice(0, order + 1);
    this.combine(this.work, extrapolation(used));
    this.space.mix(this.work, -1, this.trial, 1);
    return (this.system.measure(this.work) * ages[0]) / used[used.length - 1];
  }

  /** The order that allows the longest step, after the factor by which that is longer. */
  private bestOf(orders: readonly number[], ages: readonly number[]): [growth: number, order: number] {
    let best: [number, number] = [0, this.order];
    for (const order of orders.filter((other) => other === this.order || (other >= 1 && other < ages.length))) {
      const growth = (AIM / this.errorAt(order, ages)) ** (1 / (order + 1));
      best = growth > best[0] ? [growth, order] : best;
    }
    return best;
  }

  private change(wanted: number, order: number): void {
    this.wanted = wanted;
    this.order = order;
    this.held = 0;
  }

  private accept(step: number): void {
    this.solutions.unshift(this.trial);
    this.trial = this.solutions.pop() as Float64Array;
    this.gaps = [step, ...this.gaps].slice(0, KEPT_SOLUTIONS - 1);
    this.substeps++;
  }

  private combine(target: Float64Array, weights: readonly number[]): void {
    // A failed attempt may have left NaN in the target, which a factor of 0 would keep.
    this.space.copy(target, this.solution);
    weights.forEach((weight, index) => this.space.mix(target, index === 0 ? 0 : 1, this.solutions[index], weight));
  }
}
