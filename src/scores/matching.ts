import { MinHeap } from '../math/heap.ts';

export interface Edge {
  readonly column: number;
  readonly weight: number;
}

/**
 * The greatest total weight of a one-to-one matching of rows to columns. Weights are whole numbers.
 * Each row joins by a shortest augmenting path over the listed edges, so no table is ever stored.
 */
export function heaviestMatching(rows: readonly (readonly Edge[])[], columnCount: number): number {
  // Each row has a spare column of its own, where it stays unmatched.
  const size = columnCount + rows.length;
  const owner = new Int32Array(size).fill(-1);
  const ownedWeight = new Float64Array(size);
  const price = new Float64Array(size);
  const distance = new Float64Array(size).fill(Infinity);
  const previous = new Int32Array(size);
  const offeredWeight = new Float64Array(size);
  const isSettled = new Uint8Array(size);

  /** Lets a row in, and gives what the matching gains. */
  function admit(newRow: number): number {
    const heap = new MinHeap();
    const reached: number[] = [];
    const offer = (column: number, weight: number, from: number, base: number): void => {
      const length = base + price[column] - weight;
      if (length >= distance[column]) return;
      if (distance[column] === Infinity) reached.push(column);
      distance[column] = length;
      previous[column] = from;
      offeredWeight[column] = weight;
      // Counts tie often, and a free column among the ties ends the search.
      heap.push(2 * length + Number(owner[column] >= 0), column);
    };
    const expand = (row: number, from: number, base: number): void => {
      for (const { column, weight } of rows[row]) offer(column, weight, from, base);
      offer(columnCount + row, 0, from, base);
    };

    expand(newRow, -1, 0);
    let end = heap.pop();
    for (; owner[end] >= 0; end = heap.pop()) {
      if (isSettled[end]) continue;
      isSettled[end] = 1;
      expand(owner[end], end, distance[end] - price[end] + ownedWeight[end]);
    }
    for (let column = end; column >= 0; column = previous[column]) {
      owner[column] = previous[column] < 0 ? newRow : owner[previous[column]];
      ownedWeight[column] = offeredWeight[column];
    }
    const shortest = distance[end];
    for (const column of reached) {
      if (isSettled[column]) price[column] += shortest - distance[column];
      distance[column] = Infinity;
      isSettled[column] = 0;
    }
    return -shortest;
  }

  return rows.reduce((total, _, row) => total + admit(row), 0);
}
