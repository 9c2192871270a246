const MOST_DOUBLINGS = 200;
const MOST_REFINEMENTS = 200;

/**
 * A root of a rising function, to rounding, by the Illinois method. The search starts `reach` from the guess and
 * doubles until it has a bracket. It gives NaN if it finds none.
 */
export function rootOfRising(valueAt: (x: number) => number, guess: number, reach: number): number {
  let [near, atNear] = [guess, valueAt(guess)];
  let [far, atFar] = [near, atNear];
  const way = -Math.sign(atNear);
  for (let doubling = 0; atNear * atFar > 0 && doubling < MOST_DOUBLINGS; doubling++) {
    [near, atNear] = [far, atFar];
    far = guess + way * reach * 2 ** doubling;
    atFar = valueAt(far);
  }
  if (!(atNear * atFar <= 0)) {
    return NaN;
  }
  for (let refinement = 0; atFar !== 0 && refinement < MOST_REFINEMENTS; refinement++) {
    const next = far - (atFar * (far - near)) / (atFar - atNear);
    if (next === far) {
      break;
    }
    const atNext = valueAt(next);
    [near, atNear] = atNext * atFar < 0 ? [far, atFar] : [near, atNear / 2];
    [far, atFar] = [next, atNext];
  }
  return far;
}
