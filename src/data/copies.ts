import { asWords } from '../math/float.ts';
import { numberGroups, type Partition } from '../math/labels.ts';
import { indicesWhere } from '../math/order.ts';
import { hashWords } from '../math/random.ts';
import { type PointSet, selectRows } from './point-set.ts';

/** For each row of a table of words, the lowest row that equals it. */
export function firstEqualRows(words: Uint32Array, width: number): Int32Array {
  const count = words.length / width;
  const mask = 2 ** Math.ceil(Math.log2(2 * count + 1)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const first = new Int32Array(count);
  const equal = (a: number, b: number): boolean => {
    for (let i = 0; i < width; i++) if (words[a * width + i] !== words[b * width + i]) return false;
    return true;
  };
  for (let row = 0; row < count; row++) {
    let hash = 0;
    for (let i = 0; i < width; i++) hash = hashWords(hash, words[row * width + i]);
    let slot = hash & mask;
    while (table[slot] >= 0 && !equal(table[slot], row)) slot = (slot + 1) & mask;
    if (table[slot] < 0) table[slot] = row;
    first[row] = table[slot];
  }
  return first;
}

const known = new WeakMap<PointSet, Int32Array>();

/** For each point, the lowest row at the same place. The array is shared: do not change it. */
export function firstCopies(points: PointSet): Int32Array {
  const first = known.get(points) ?? firstEqualRows(asWords(points.data), points.dims);
  known.set(points, first);
  return first;
}

export function countDistinct(points: PointSet): number {
  return firstCopies(points).reduce((distinct, first, row) => distinct + Number(first === row), 0);
}

export interface Distinct {
  /** The first point at each place, and its row. */
  readonly points: PointSet;
  readonly rows: Uint32Array;
  /** For each row, which of them it is a copy of. */
  readonly places: Partition;
}

/** The points without their copies; or, given each row's `first`, without any other kind of repeat. */
export function distinctPoints(points: PointSet, first = firstCopies(points)): Distinct {
  const rows = indicesWhere(points.count, (row) => first[row] === row);
  return {
    points: rows.length < points.count ? selectRows(points, rows) : points,
    rows,
    places: numberGroups(first),
  };
}
