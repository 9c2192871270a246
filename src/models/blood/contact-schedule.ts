// How often contact is searched for. The grid's flow is continuous, so it brings two surfaces together ever more slowly,
// and the reviews are often enough for it. The sub-grid velocity is each cell's own, and can close a gap at full speed.
import { REVIEW_INTERVAL } from '../model.js';

/** Surfaces that are found nearer than this share of their gap are searched for at every step, until a review finds none. */
export const PRESSED_SHARE = 0.6;
const INTERVALS = [REVIEW_INTERVAL, 5, 3, 2, 1];

/** The most steps in which two surfaces, each with the fastest sub-grid speed, cannot close the gap. */
export function contactInterval(gap: number, subgridSpeed: number, timeStep: number): number {
  return INTERVALS.find((steps) => gap === 0 || 2 * subgridSpeed * timeStep * steps <= gap) ?? 1;
}

/** Whether a search is due before a step, other than at a review. */
export function isContactDue(step: number, interval: number): boolean {
  const sinceReview = step % REVIEW_INTERVAL;
  return sinceReview > 0 && sinceReview % interval === 0;
}
