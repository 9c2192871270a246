// Exact solutions on circles.
import { besselI1 } from '../../bessel.js';

/** By the midpoint rule, which converges very fast on these integrands. */
function integral(valueAt, end) {
  return (
    Array.from({ length: 400 }, (_, index) => valueAt((end * (index + 0.5)) / 400)).reduce(
      (sum, value) => sum + value,
    ) *
    (end / 400)
  );
}

const besselI0 = (x) => integral((angle) => Math.exp(x * Math.cos(angle)), Math.PI) / Math.PI;
const besselK = (order, x) => integral((t) => Math.exp(-x * Math.cosh(t)) * Math.cosh(order * t), 12);

/** J₀ as a formula in q = (x/2)², good to 1e-12 up to its first root. */
export const J0_FORMULA = [10, 9, 8, 7, 6, 5, 4, 3, 2, 1].reduce(
  (inner, term) => `(1 - q / ${term ** 2} * ${inner})`,
  '1',
);

/**
 * The active share of C at steady state, with unit rates. The active form n in the nucleus and the inactive form c
 * outside it obey D ∇²u = u, with c′ = 0 at the wall, and D n′ = −D c′ = 1 − c − n at the envelope.
 */
export function activeShare(diffusivity, inner, outer) {
  const k = 1 / Math.sqrt(diffusivity);
  const [growing, decaying] = [besselK(1, k * outer), besselI1(k * outer)];
  const outside = (r) => growing * besselI0(k * r) + decaying * besselK(0, k * r);
  // Each amplitude for a unit flux, and then the flux.
  const nuclear = k / besselI1(k * inner);
  const cytoplasmic = k / (decaying * besselK(1, k * inner) - growing * besselI1(k * inner));
  const flux = 1 / (1 + nuclear * besselI0(k * inner) + cytoplasmic * outside(inner));
  return {
    nucleus: (r) => flux * nuclear * besselI0(k * r),
    cytoplasm: (r) => 1 - flux * cytoplasmic * outside(r),
  };
}
