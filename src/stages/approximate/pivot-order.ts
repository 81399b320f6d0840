import type { Sweep } from '../../backend/passes/measure-candidates.ts';
import { sequence } from '../../math/order.ts';
import { hashWords, type Random } from '../../math/random.ts';

const PIVOTS = 8;
const LARGEST_LEAF = 16;

/** A run of the order. Its first rows are its pivots. */
type Cell = readonly [start: number, end: number];

/** Groups a cell's rows by their pivot, and gives the groups that are to be split again. */
function split(order: Uint32Array, [start, end]: Cell, pivotOf: Uint8Array, random: Random): Cell[] {
  const groups = Array.from({ length: PIVOTS }, (): number[] => []);
  for (let place = start; place < end; place++) groups[pivotOf[order[place]]].push(order[place]);
  const cells: Cell[] = [];
  let next = start;
  for (const group of groups) {
    order.set(random.shuffle(group), next);
    if (group.length > LARGEST_LEAF) cells.push([next, next + group.length]);
    next += group.length;
  }
  return cells;
}

/**
 * An order of the rows in which near points tend to be close: the leaves of a random tree, each of
 * whose cells is split by the nearest of a few of its own points. It needs nothing but distances.
 */
export function* pivotOrder(pointCount: number, random: Random, done: number): Generator<Sweep, Uint32Array> {
  const order = random.shuffle(sequence(pointCount));
  const cellStart = new Uint32Array(pointCount);
  const pivotOf = new Uint8Array(pointCount);
  let cells: Cell[] = pointCount > LARGEST_LEAF ? [[0, pointCount]] : [];
  // No deeper than a binary tree: where one pivot takes nearly all, further levels gain little.
  for (let level = 0; cells.length > 0 && LARGEST_LEAF * 2 ** level < pointCount; level++) {
    const rows = new Uint32Array(cells.reduce((total, [start, end]) => total + end - start, 0));
    let filled = 0;
    for (const [start, end] of cells) {
      rows.set(order.subarray(start, end), filled);
      cellStart.fill(start, filled, filled + end - start);
      filled += end - start;
    }
    const salt = random.word();
    yield {
      rows,
      done,
      list(place, candidates, start) {
        for (let pivot = 0; pivot < PIVOTS; pivot++)
          candidates[start + pivot] = order[cellStart[place] + pivot];
        return start + PIVOTS;
      },
      collect(place, _, keys, start) {
        // Ties go to a random pivot, so that a pile of copies is split too.
        const first = hashWords(salt, rows[place]) % PIVOTS;
        let nearest = first;
        for (let turn = 1; turn < PIVOTS; turn++) {
          const pivot = (first + turn) % PIVOTS;
          if (keys[start + pivot] < keys[start + nearest]) nearest = pivot;
        }
        pivotOf[rows[place]] = nearest;
      },
    };
    cells = cells.flatMap((cell) => split(order, cell, pivotOf, random));
  }
  return order;
}
