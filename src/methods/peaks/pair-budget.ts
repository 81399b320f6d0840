/** Differences of two columns that the CPU backend gets through in something like an hour. */
const MOST_WORK = 2e13;
/** What a pass keeps of a pair costs about as much as this many columns. */
const PAIR_OVERHEAD = 16;

/** How many pairs a method can afford to visit `passes` times. */
export function affordablePairs(dims: number, passes: number): number {
  return MOST_WORK / (passes * (dims + PAIR_OVERHEAD));
}
