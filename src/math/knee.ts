/** Where a rising curve lies farthest below the straight line between its ends; the first of equals. */
export function kneeOf(curve: ArrayLike<number>): number {
  const slope = (curve[curve.length - 1] - curve[0]) / (curve.length - 1);
  let knee = 0;
  for (let at = 1; at < curve.length; at++)
    if (curve[at] - slope * at < curve[knee] - slope * knee) knee = at;
  return knee;
}
