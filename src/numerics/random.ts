import type { Vector } from '../grid/grid.js';

/** A seeded stream of numbers, the same on every machine: SplitMix32, which uses only 32-bit integer arithmetic. */
export class Random {
  /** An int32, which a checkpoint can keep. */
  state = 0;

  constructor(...seeds: number[]) {
    seeds.forEach((seed) => (this.state = this.nextWord() ^ seed));
  }

  /** In [low, high). */
  uniform(low = 0, high = 1): number {
    return low + ((high - low) * (this.nextWord() + 0.5)) / 2 ** 32;
  }

  below(count: number): number {
    return Math.floor(this.uniform(0, count));
  }

  /** With mean 0 and variance 1, by Box and Muller. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(this.uniform(0, 2 * Math.PI));
  }

  direction(): Vector {
    const height = this.uniform(-1, 1);
    const angle = this.uniform(0, 2 * Math.PI);
    const radius = Math.sqrt(1 - height * height);
    return [radius * Math.cos(angle), radius * Math.sin(angle), height];
  }

  private nextWord(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let word = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    word = Math.imul(word ^ (word >>> 15), 0x735a2d97);
    return (word ^ (word >>> 15)) >>> 0;
  }
}
