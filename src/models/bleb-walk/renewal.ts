// The walk as a renewal process: independent waits Δ and jumps Q (Muñoz López 2021, 1.24-37).
import { fitGamma, type Gamma, gammaBelow } from './gamma.js';

/** Sums over cycles. The kernels' BlebPath says what they hold. */
export const CYCLE_SUMS = [
  'cycles',
  'retreats',
  'intervals',
  'squaredIntervals',
  'logIntervals',
  'travels',
  'squaredTravels',
  'logTravels',
  'products',
] as const;

export type CycleSums = Record<(typeof CYCLE_SUMS)[number], number>;

export interface Renewal {
  interval: Gamma;
  /** There is none if a cycle went backwards. The variance is then the sample's. */
  travel?: Gamma;
  meanTravel: number;
  travelVariance: number;
  /** Of Δ and Q, which the process takes to be zero. */
  correlation: number;
  /** The drift and the squared noise of 1.37. */
  speed: number;
  varianceRate: number;
  /** Var(Q − vΔ) / E Δ of the sample, which needs no independence of Δ and Q. */
  correlatedVarianceRate: number;
}

/** Needs two cycles or more. */
export function fitRenewal(sums: CycleSums): Renewal {
  const { cycles } = sums;
  const [meanInterval, meanTravel] = [sums.intervals / cycles, sums.travels / cycles];
  const interval = fitGamma(meanInterval, sums.logIntervals / cycles);
  const travel = sums.retreats === 0 ? fitGamma(meanTravel, sums.logTravels / cycles) : undefined;
  const intervalSpread = Math.max(0, sums.squaredIntervals / cycles - meanInterval ** 2);
  const travelSpread = Math.max(0, sums.squaredTravels / cycles - meanTravel ** 2);
  const spread = Math.sqrt(intervalSpread * travelSpread);
  const travelVariance = travel ? meanTravel * travel.scale : travelSpread;
  const covariance = sums.products / cycles - meanInterval * meanTravel;
  const speed = meanTravel / meanInterval;
  return {
    interval,
    travel,
    meanTravel,
    travelVariance,
    correlation: spread > 0 ? covariance / spread : 0,
    speed,
    varianceRate: travelVariance / meanInterval + speed ** 2 * interval.scale,
    correlatedVarianceRate:
      Math.max(0, travelSpread - 2 * speed * covariance + speed ** 2 * intervalSpread) / meanInterval,
  };
}

/**
 * The mean and variance of the distance by a time. They solve 1.28-29 exactly, through the number N of jumps: N ≥ n if
 * the sum of n waits, which is again a gamma variable, is less than the time.
 */
export function renewalMoments({ interval, meanTravel, travelVariance }: Renewal, time: number): [number, number] {
  let [mean, meanSquare] = [0, 0];
  for (let jumps = 1, chance = 1; chance > Number.EPSILON; jumps++) {
    chance = gammaBelow({ shape: jumps * interval.shape, scale: interval.scale }, time);
    mean += chance;
    meanSquare += (2 * jumps - 1) * chance;
  }
  return [meanTravel * mean, travelVariance * mean + meanTravel ** 2 * Math.max(0, meanSquare - mean ** 2)];
}
