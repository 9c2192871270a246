// Elementary functions from arithmetic alone, so they need no tables in the shared memory and round alike everywhere.

const LN2: f64 = 0.6931471805599453;

/** Of a positive, normal number, to a few units in the last place. */
// @inline
export function logarithm(value: f64): f64 {
  // Splits off a power of two, leaving a factor between √½ and √2.
  const power = (reinterpret<i64>(value) - 0x3fe6a09e667f3bcd) >> 52;
  const factor = reinterpret<f64>(reinterpret<i64>(value) - (power << 52));
  const s = (factor - 1) / (factor + 1);
  const z = s * s;
  const w = z * z;
  const even = 1.0 + w * (1.0 / 5 + w * (1.0 / 9 + w * (1.0 / 13 + w * (1.0 / 17))));
  const odd = 1.0 / 3 + w * (1.0 / 7 + w * (1.0 / 11 + w * (1.0 / 15 + w * (1.0 / 19))));
  return <f64>power * LN2 + 2 * s * (even + z * odd);
}

function exponential(value: f64): f64 {
  const power = max<f64>(-1022, min<f64>(1023, nearest(value / LN2)));
  const rest = max<f64>(-1, value - power * LN2);
  let sum: f64 = 1;
  for (let term = 14; term > 0; term--) {
    sum = 1 + (sum * rest) / term;
  }
  return sum * reinterpret<f64>((<i64>power + 1023) << 52);
}

/** For a positive exponent. The power of a negative base is negative, unless the exponent is even. */
export function raise(base: f64, exponent: f64): f64 {
  if (!(abs(base) > 0)) {
    return base;
  }
  const size = exponential(exponent * logarithm(abs(base)));
  return base > 0 || floor(exponent / 2) == exponent / 2 ? size : -size;
}
