export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** The least and the greatest value; NaN is passed over. */
export function range(values: ArrayLike<number>): [low: number, high: number] {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** The value that has `rank` others below it. */
export function orderStatistic(values: ArrayLike<number>, rank: number): number {
  return new Float64Array(values).sort()[rank];
}

/** The value that has `share` of the others below it. It is always one of the values. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return orderStatistic(values, Math.min(values.length - 1, Math.floor(share * values.length)));
}

/** Of an even count, the mean of the middle two, where `quantile` gives the upper. */
export function median(values: ArrayLike<number>): number {
  const sorted = new Float64Array(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
