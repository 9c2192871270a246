// Solutions with sharp walls, by least-squares collocation. Waves have a length and a period of 1.
import { Matrix, solve } from 'ml-matrix';

const { cos, sinh, cosh, PI } = Math;
const K = 2 * PI;
const range = (count) => Array.from({ length: count }, (_, index) => index);

/** Each row is its coefficients, then its right side. */
function leastSquares(rows) {
  const matrix = new Matrix(rows.map((row) => row.slice(0, -1)));
  return solve(matrix, Matrix.columnVector(rows.map((row) => row.at(-1)))).to1DArray();
}

/** Reynolds 1965: the speed of a sheet between two walls, in one fluid, to second order in its amplitude. */
export function reynoldsSpeed(amplitude, gap) {
  const [whole, part] = [sinh(K * gap) ** 2, (K * gap) ** 2];
  return (0.5 * K * K * amplitude ** 2 * (whole + part)) / (whole - part);
}

/**
 * The mean flux of one fluid between walls at ±(halfWidth + amplitude cos kx), over twice the amplitude. The stream
 * function is A y + Σ (a sinh nky + b y cosh nky) cos nkx, with no mean fall in pressure. On a wall ψ_y = 0, and ψ is
 * the wall's displacement plus half the mean flux.
 */
export function stokesPumping(halfWidth, amplitude, modes = 16) {
  const rows = range(4 * modes).flatMap((index) => {
    const x = (index + 0.5) / (8 * modes);
    const y = halfWidth + amplitude * cos(K * x);
    const terms = range(modes).map((mode) => {
      const k = K * (mode + 1);
      const [odd, even] = [sinh(k * y), cosh(k * y)].map((value) => (value * cos(k * x)) / cosh(k * halfWidth));
      return { value: [odd, y * even], slope: [k * even, even + k * y * odd] };
    });
    return [
      [-1, y, ...terms.flatMap(({ value }) => value), y - halfWidth],
      [0, 1, ...terms.flatMap(({ slope }) => slope), 0],
    ];
  });
  return leastSquares(rows)[0] / amplitude;
}

/** Chebyshev polynomials on [0, gap] at y: their values, slopes and curvatures. */
function basisAt(y, gap, terms) {
  const x = (2 * y) / gap - 1;
  const [values, slopes, curvatures] = [
    [1, x],
    [0, 1],
    [0, 0],
  ];
  for (let n = 1; n < terms - 1; n++) {
    values.push(2 * x * values[n] - values[n - 1]);
    slopes.push(2 * values[n] + 2 * x * slopes[n] - slopes[n - 1]);
    curvatures.push(4 * slopes[n] + 2 * x * curvatures[n] - curvatures[n - 1]);
  }
  return [values, slopes, curvatures].map((list, order) => list.map((value) => value * (2 / gap) ** order));
}

/**
 * A sheet y = ε sin φ, φ = k (x − t), in a mixture with no bulk viscosity. To first order each fluid has u = U sin φ and
 * v = V cos φ, with p = P cos φ, and θn varies by T sin φ with T = θn (k Un + Vn′) / k. The mean shear stress is zero at
 * second order, which makes the sheet's velocity ½ (ε Σ θ μ U′(0) + ∫ Σ ±T μ (U′ − k V) dy) / Σ θ μ.
 */
export function mixtureSheet({ amplitude, gap, viscosities, fraction, drag }, terms = 24) {
  const shares = [fraction, 1 - fraction];
  const [U, V, P] = [0, 2, 4];
  const row = (y, parts, side = 0) => {
    const basis = basisAt(y, gap, terms);
    const entries = new Array(5 * terms).fill(0);
    for (const [unknown, order, gain] of parts) {
      basis[order].forEach((value, term) => (entries[unknown * terms + term] += gain * value));
    }
    return [...entries, side];
  };
  const balance = (first, phase) => {
    const friction = drag * shares[1 - phase];
    const own = first + phase;
    return [
      [own, 2, viscosities[phase]],
      [own, 0, -viscosities[phase] * K * K - friction],
      [first + 1 - phase, 0, friction],
    ];
  };
  const inside = range(2 * terms).flatMap((index) => {
    const y = (gap / 2) * (1 + cos((PI * (index + 0.5)) / (2 * terms)));
    return [
      ...[0, 1].map((phase) => row(y, [...balance(U, phase), [P, 0, K]])),
      ...[0, 1].map((phase) => row(y, [...balance(V, phase), [P, 1, -1]])),
      row(
        y,
        [0, 1].flatMap((phase) => [
          [U + phase, 0, K * shares[phase]],
          [V + phase, 1, shares[phase]],
        ]),
      ),
    ];
  });
  const ends = range(4).flatMap((unknown) => [
    row(0, [[unknown, 0, 1]], unknown >= V ? -amplitude * K : 0),
    row(gap, [[unknown, 0, 1]]),
  ]);
  const solution = leastSquares([...inside, ...ends]);
  const at = (y, unknown, order = 0) =>
    basisAt(y, gap, terms)[order].reduce((sum, value, term) => sum + value * solution[unknown * terms + term], 0);
  const heights = range(1000).map((index) => (gap * (index + 0.5)) / 1000);
  const swing = (y) => (fraction * (K * at(y, U) + at(y, V, 1))) / K;
  const shear = (y, phase) => viscosities[phase] * (at(y, U + phase, 1) - K * at(y, V + phase));
  const carried = heights.reduce((sum, y) => sum + (swing(y) * (shear(y, 0) - shear(y, 1)) * gap) / heights.length, 0);
  const mixed = (valueOf) => shares[0] * viscosities[0] * valueOf(0) + shares[1] * viscosities[1] * valueOf(1);
  const relative = (y) => Math.max(...[U, V].map((first) => Math.abs(at(y, first) - at(y, first + 1))));
  return {
    velocity: (0.5 * (amplitude * mixed((phase) => at(0, U + phase, 1)) + carried)) / mixed(() => 1),
    relativeSpeed: Math.max(...heights.map(relative)),
    swing: Math.max(...heights.map((y) => Math.abs(swing(y)))),
  };
}
