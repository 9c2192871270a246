/** Seeded values between −1 and 1. */
export function randomSource(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1) >>> 0 || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 31 - 1;
  };
}

export function largest(values: Iterable<number>) {
  let most = 0;
  for (const value of values) {
    most = Math.max(most, Math.abs(value));
  }
  return most;
}

export function largestDifference(left: ArrayLike<number>, right: ArrayLike<number>) {
  return largest(Array.from(left, (value, index) => value - right[index]));
}

export function sum(values: Iterable<number>) {
  return [...values].reduce((total, value) => total + value, 0);
}

/** The orders of convergence between errors at successive halvings. */
export function orders(errors: number[]) {
  return errors.slice(1).map((error, index) => Math.log2(errors[index] / error));
}
