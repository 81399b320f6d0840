import { expect, it } from 'vitest';
import { Keys } from '../../src/backend/keys.ts';
import { measureCandidates } from '../../src/backend/passes/measure-candidates.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { rowsOf } from '../../src/math/matrix.ts';
import { sequence } from '../../src/math/order.ts';
import { Random } from '../../src/math/random.ts';
import { onEngine, VARIANTS } from '../support/engines.ts';
import { DISTANCES, tolerance } from '../support/oracle.ts';

/** Points, columns, magnitude and metric. */
const SHAPES = [
  [1, 1, 1, 'euclidean'],
  [40, 19, 1e30, 'euclidean'],
  [7, 130, 1e-25, 'euclidean'],
  [30, 6, 1, 'manhattan'],
  [30, 9, 1, 'chebyshev'],
];

it.each(VARIANTS)('measures listed pairs, alike from both ends: $name', async (variant) => {
  const random = new Random(1);
  for (const [count, dims, magnitude, metric] of SHAPES) {
    const data = new Float32Array(count * dims).map(() => magnitude * random.normal());
    const points = pointSet(data, dims, metric);
    const rows = random.shuffle(sequence(count));
    const lists = Array.from(rows, () => random.shuffle(random.sample(count, random.below(count + 1))));
    const found = new Map();
    const sweep = {
      rows,
      done: 1,
      list(place, candidates, start) {
        candidates.set(lists[place], start);
        return start + lists[place].length;
      },
      collect(place, candidates, keys, start, end) {
        for (let at = start; at < end; at++) found.set(`${rows[place]} ${candidates[at]}`, keys[at]);
      },
    };
    await onEngine(variant, (engine) => measureCandidates(engine, points, [sweep]));

    const coordinates = Array.from(rowsOf(data, dims), (row) => Array.from(row));
    expect(found.size).toBe(lists.reduce((total, list) => total + list.length, 0));
    rows.forEach((row, place) => {
      for (const other of lists[place]) {
        const key = found.get(`${row} ${other}`);
        const truth = DISTANCES[metric](coordinates[row], coordinates[other]);
        const error = Math.abs(new Keys(points).toDistance(key) - truth);
        expect(error).toBeLessThanOrEqual(tolerance(points, truth));
        expect(found.get(`${other} ${row}`) ?? key).toBe(key);
      }
    });
  }
});
