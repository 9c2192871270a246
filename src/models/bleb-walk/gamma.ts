// The gamma distribution: its fit, and its integral.
import { rootOfRising } from '../../numerics/root.js';

/** Stirling's series is used from here up, where four terms give twelve digits. */
const LARGE = 12;
/** A sample with no spread has an infinite shape. This one has a spread of 0.1%. */
const GREATEST_SHAPE = 1e6;

export interface Gamma {
  shape: number;
  scale: number;
}

function logGamma(x: number): number {
  if (x < LARGE) {
    return logGamma(x + 1) - Math.log(x);
  }
  const series = 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5) - 1 / (1680 * x ** 7);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series;
}

/** ln x − ψ(x), which falls from infinity to zero. */
function digammaGap(x: number): number {
  if (x < LARGE) {
    return digammaGap(x + 1) + 1 / x - Math.log1p(1 / x);
  }
  return 1 / (2 * x) + 1 / (12 * x ** 2) - 1 / (120 * x ** 4) + 1 / (252 * x ** 6);
}

/** By maximum likelihood, from a sample's mean and the mean of its logarithms. */
export function fitGamma(mean: number, meanLog: number): Gamma {
  const gap = Math.max(Math.log(mean) - meanLog, digammaGap(GREATEST_SHAPE));
  const shape = Math.exp(rootOfRising((log) => gap - digammaGap(Math.exp(log)), -Math.log(2 * gap), 0.5));
  return { shape, scale: mean / shape };
}

/** The probability of a value under `limit`. */
export function gammaBelow({ shape, scale }: Gamma, limit: number): number {
  const x = limit / scale;
  if (x > shape + 10 * Math.sqrt(shape) + 40) {
    return 1;
  }
  let sum = 0;
  for (let term = 1, index = 1; term > Number.EPSILON * sum; index++) {
    sum += term;
    term *= x / (shape + index);
  }
  return sum * Math.exp(shape * Math.log(x) - x - logGamma(shape + 1));
}
