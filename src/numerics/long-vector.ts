import type { Team } from '../threads/team.js';

/** Algebra on vectors of one length in a team's arena. */
export class VectorSpace {
  constructor(
    private readonly team: Team,
    readonly size: number,
  ) {}

  create(): Float64Array {
    return this.team.arena.float64(this.size);
  }

  dot(left: Float64Array, right: Float64Array): number {
    return this.team.kernels.innerProduct(left.byteOffset, right.byteOffset, this.size);
  }

  norm(vector: Float64Array): number {
    return Math.sqrt(this.dot(vector, vector));
  }

  largest(vector: Float64Array): number {
    return this.team.kernels.largestEntry(vector.byteOffset, this.size);
  }

  /** target = keep × target + gain × source */
  mix(target: Float64Array, keep: number, source: Float64Array, gain: number): void {
    this.team.kernels.mixVectors(target.byteOffset, keep, source.byteOffset, gain, this.size);
  }
}
