import type { Engine } from '../../backend/engine.ts';
import { chainMerges } from './linkage.ts';

/** The distance from a third cluster to the union of two, given its distances to each and the three sizes. */
type Update = (
  toA: number,
  toB: number,
  between: number,
  sizeA: number,
  sizeB: number,
  size: number,
) => number;

/** Lance and Williams's recurrences. */
const UPDATES = {
  single: (toA, toB) => Math.min(toA, toB),
  complete: (toA, toB) => Math.max(toA, toB),
  average: (toA, toB, _between, sizeA, sizeB) => toA + ((toB - toA) * sizeB) / (sizeA + sizeB),
  ward: (toA, toB, between, sizeA, sizeB, size) => {
    const squares = (sizeA + size) * toA ** 2 + (sizeB + size) * toB ** 2 - size * between ** 2;
    return Math.sqrt(Math.max(0, squares) / (sizeA + sizeB + size));
  },
} satisfies Record<string, Update>;

export type MatrixLinkage = keyof typeof UPDATES;

/** Where the pair `low` < `high` is in a condensed matrix: the upper triangle, row by row, as in scipy. */
export function condensedIndex(count: number, low: number, high: number): number {
  return (low * (2 * count - low - 3)) / 2 + high - 1;
}

/** A condensed matrix over a small number of leaves. */
export function condensedMatrix(
  count: number,
  distance: (low: number, high: number) => number,
): Float64Array {
  const matrix = new Float64Array((count * (count - 1)) / 2);
  for (let low = 0, at = 0; low < count; low++) {
    for (let high = low + 1; high < count; high++) matrix[at++] = distance(low, high);
  }
  return matrix;
}

/** A tree's merges from a condensed matrix, which is used up. `weights` are positive, one for each leaf. */
export function linkMatrix(
  engine: Engine,
  count: number,
  matrix: Float32Array | Float64Array,
  linkage: MatrixLinkage,
  weights?: ArrayLike<number>,
): Promise<Float64Array> {
  const update: Update = UPDATES[linkage];
  const sizes = weights ? Float64Array.from(weights) : new Float64Array(count).fill(1);
  const starts = Float64Array.from(sizes, (_, low) => condensedIndex(count, low, 0));
  const at = (a: number, b: number): number => (a < b ? starts[a] + b : starts[b] + a);
  return chainMerges(engine, count, {
    measure(cluster, others, distances) {
      for (let i = 0; i < others.length; i++) {
        if (others[i] !== cluster) distances[i] = matrix[at(cluster, others[i])];
      }
    },
    merge(kept, absorbed, others) {
      const between = matrix[at(kept, absorbed)];
      for (let i = 0; i < others.length; i++) {
        const other = others[i];
        if (other === kept) continue;
        const toKept = at(kept, other);
        const toAbsorbed = matrix[at(absorbed, other)];
        matrix[toKept] = update(
          matrix[toKept],
          toAbsorbed,
          between,
          sizes[kept],
          sizes[absorbed],
          sizes[other],
        );
      }
      sizes[kept] += sizes[absorbed];
    },
  });
}
