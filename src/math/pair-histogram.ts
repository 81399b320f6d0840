/** How pairs at a distance below 1 are counted. Both the bins and the weights divide that range evenly. */
export interface PairBins {
  readonly binCount: number;
  readonly weights: Float32Array;
}

/** Adds to `sums` the weight of each pair whose later point is from `first` up to `end`. */
export function addPairs(
  coordinates: Float32Array,
  dims: number,
  first: number,
  end: number,
  { binCount, weights }: PairBins,
  sums: Float64Array,
): void {
  const cellCount = weights.length;
  const squares = new Float64Array(end);
  for (let later = first * dims; later < end * dims; later += dims) {
    // The near pairs are gathered first, without a branch that could not be predicted.
    let near = 0;
    for (let earlier = 0; earlier < later; earlier += dims) {
      let total = 0;
      for (let column = 0; column < dims; column++) {
        const gap = coordinates[later + column] - coordinates[earlier + column];
        total += gap * gap;
      }
      squares[near] = total;
      near += Number(total < 1);
    }
    for (let at = 0; at < near; at++) {
      const distance = Math.sqrt(squares[at]);
      sums[(distance * binCount) | 0] += weights[(distance * cellCount) | 0];
    }
  }
}
