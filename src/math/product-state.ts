// Matrix product states. A point's amplitude is a product of small matrices, one for each of its columns.

/** A tensor of shape left × 2 × right, flat. */
export interface Site {
  /** The size of the bond to the previous column. */
  readonly left: number;
  /** The size of the bond to the next column. */
  readonly right: number;
  /** A flat tensor of shape left × 2 × right. */
  readonly entries: Float64Array;
}

/** A site for each column. The first has a `left` of 1, and the last a `right` of 1. */
export type ProductState = readonly Site[];

/** For each column, the two components of each point's vector. */
export type Encoded = readonly Float64Array[];

/** Stands in for a length of zero, so that logarithms stay finite. */
export const LEAST_LENGTH = 2 ** -100;

/**
 * Multiplies each point's row vector by its matrix at one site. The products are scaled to length 1,
 * and the logarithms of their lengths are added to `logs`.
 */
export function advance(
  vectors: Float64Array,
  { left, right, entries }: Site,
  column: Float64Array,
  logs?: Float64Array,
): Float64Array {
  const count = column.length / 2;
  const products = new Float64Array(count * right);
  for (let point = 0; point < count; point++) {
    let squares = 0;
    for (let to = 0; to < right; to++) {
      let first = 0;
      let second = 0;
      for (let from = 0; from < left; from++) {
        first += vectors[point * left + from] * entries[2 * from * right + to];
        second += vectors[point * left + from] * entries[(2 * from + 1) * right + to];
      }
      const product = first * column[2 * point] + second * column[2 * point + 1];
      products[point * right + to] = product;
      squares += product * product;
    }
    const length = Math.max(Math.sqrt(squares), LEAST_LENGTH);
    for (let to = 0; to < right; to++) products[point * right + to] /= length;
    if (logs) logs[point] += Math.log(length);
  }
  return products;
}

/** ln |amplitude| of each point. */
export function logAmplitudesOnHost(state: ProductState, encoded: Encoded): Float64Array {
  const logs = new Float64Array(encoded[0].length / 2);
  let vectors: Float64Array = new Float64Array(logs.length).fill(1);
  for (const [column, site] of state.entries()) vectors = advance(vectors, site, encoded[column], logs);
  return logs;
}

export function selectEncoded(encoded: Encoded, points: Uint32Array): Encoded {
  return encoded.map((column) => {
    const selected = new Float64Array(2 * points.length);
    for (let i = 0; i < selected.length; i++) selected[i] = column[2 * points[i >> 1] + (i & 1)];
    return selected;
  });
}
