// Interpolation by multiquadrics at equal steps round a circle (Shankar et al. 2014, 7-9).
// The matrix of (9) is singular to rounding from about 55 nodes. But it is circulant, and the kernel
//   φ(λ) = √(1 + ε² (2 − 2 cos λ)) = K |1 − ρ exp(iλ)|
// has Fourier coefficients φₖ in closed form. So mode k of the interpolant is mode k of the data's discrete transform
// times φₖ / Σ φⱼ, over all j = k modulo the number of nodes, and no digits are lost.
import { Matrix, solve } from 'ml-matrix';

const NEGLIGIBLE = 1e-17;

/** Coefficients of cos kλ and sin kλ. */
export interface Series {
  cosines: number[];
  sines: number[];
}

export function evenAngles(count: number): number[] {
  return Array.from({ length: count }, (_, index) => (2 * Math.PI * index) / count);
}

/** The value of a series and its slope. */
export function sumSeries({ cosines, sines }: Series, angle: number): [value: number, slope: number] {
  const stepCosine = Math.cos(angle);
  const stepSine = Math.sin(angle);
  let cosine = 1;
  let sine = 0;
  let value = 0;
  let slope = 0;
  for (let mode = 0; mode < cosines.length; mode++) {
    value += cosines[mode] * cosine + sines[mode] * sine;
    slope += mode * (sines[mode] * cosine - cosines[mode] * sine);
    const next = cosine * stepCosine - sine * stepSine;
    sine = sine * stepCosine + cosine * stepSine;
    cosine = next;
  }
  return [value, slope];
}

/** ρ, and φₖ / (K ρᵏ) = Σₙ bₙ bₙ₊ₖ ρ²ⁿ for k up to `modes`, where √(1 − z) = Σₙ bₙ zⁿ. */
function spectrumOf(shape: number, modes: (tail: number) => number): { ratio: number; sizes: number[] } {
  const ratio = (2 * shape ** 2) / (1 + 2 * shape ** 2 + Math.sqrt(1 + 4 * shape ** 2));
  const tail = Math.ceil(Math.log(NEGLIGIBLE) / Math.log(ratio));
  const binomials = [1];
  for (let index = 1; index < modes(tail) + tail; index++) {
    binomials.push((binomials[index - 1] * (index - 1.5)) / index);
  }
  const sizes = Array.from({ length: modes(tail) }, (_, mode) =>
    binomials.slice(0, tail).reduceRight((sum, entry, index) => sum * ratio ** 2 + entry * binomials[index + mode], 0),
  );
  return { ratio, sizes };
}

export class Multiquadrics {
  /** The function that is 1 at the node λ = 0 and 0 at the others, before any smoothing. */
  private readonly cardinal: Series;

  /** With `smoothing` under 1, it is evaluated with that share of ε (§4.1), and scaled so that a mean is kept. */
  constructor(
    readonly nodes: number,
    shape: number,
    smoothing = 1,
  ) {
    const { ratio, sizes } = spectrumOf(shape, (tail) => (nodes >> 1) + tail + 1);
    const smooth = spectrumOf(smoothing * shape, () => sizes.length);
    const lowestAlias = (mode: number): number => Math.min(mode % nodes, nodes - (mode % nodes));
    const relative = (mode: number): number => ratio ** (Math.abs(mode) - lowestAlias(Math.abs(mode)));
    const sums = new Array<number>(nodes).fill(0);
    for (let mode = 1 - sizes.length; mode < sizes.length; mode++) {
      sums[((mode % nodes) + nodes) % nodes] += sizes[Math.abs(mode)] * relative(mode);
    }
    const cosines = smooth.sizes.map((size, mode) => {
      const gain = (smooth.ratio / ratio) ** mode * (sizes[0] / smooth.sizes[0]);
      return ((mode === 0 ? 1 : 2) * gain * size * relative(mode)) / (nodes * sums[mode % nodes]);
    });
    this.cardinal = { cosines, sines: cosines.map(() => 0) };
  }

  through(values: readonly number[]): Series {
    const angles = evenAngles(this.nodes);
    const along = (wave: (angle: number) => number): number[] =>
      this.cardinal.cosines.map(
        (size, mode) =>
          size * values.reduce((sum, value, node) => sum + value * wave(angles[(mode * node) % this.nodes]), 0),
      );
    return { cosines: along(Math.cos), sines: along(Math.sin) };
  }

  /** The matrix that takes values at the nodes to values at these angles. */
  evaluation(angles: readonly number[]): number[][] {
    const nodes = evenAngles(this.nodes);
    return angles.map((angle) => nodes.map((node) => sumSeries(this.cardinal, angle - node)[0]));
  }

  /**
   * The matrix that takes values at `count` even angles to the values at the nodes of their least-squares fit (§5.2).
   * The columns of an evaluation are nearly orthogonal, so the normal equations lose nothing.
   */
  fit(count: number): number[][] {
    const evaluation = new Matrix(this.evaluation(evenAngles(count)));
    const transposed = evaluation.transpose();
    return solve(transposed.mmul(evaluation), transposed).to2DArray();
  }
}
