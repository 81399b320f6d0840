import { expect, it } from 'vitest';
import { pointColumn } from '../../src/backend/columns/points.ts';
import { TILE_SHAPES } from '../../src/backend/tuning.ts';
import { pairDistance, pointSet, selectRows } from '../../src/data/point-set.ts';
import { nearestNeighbors } from '../../src/index.ts';
import { sequence } from '../../src/math/order.ts';
import { Random } from '../../src/math/random.ts';
import { approximateNeighbors } from '../../src/stages/approximate/search.ts';
import { onEngine, variant } from '../support/engines.ts';
import { metered } from '../support/metered.ts';

/** Whole numbers, so that both backends have the same keys, which vary along eight directions. */
function wholePoints(count, dims) {
  const random = new Random(2);
  const axes = Array.from({ length: 8 * dims }, () => random.below(7) - 3);
  const data = new Float32Array(count * dims);
  for (let row = 0; row < count; row++) {
    for (let axis = 0; axis < 8; axis++) {
      const step = random.below(20);
      for (let column = 0; column < dims; column++)
        data[row * dims + column] += step * axes[axis * dims + column];
    }
  }
  return data;
}

const COUNT = 10;
const DISTINCT = 2900;
const points = selectRows(
  pointSet(wholePoints(DISTINCT, 18), 18, 'manhattan'),
  sequence(3000).map((row) => row % DISTINCT),
);
const search = (where, { data, ...shape } = points) =>
  onEngine(where, (engine) => {
    const given = where === 'cpu' ? points : { ...shape, column: pointColumn(engine, points) };
    return approximateNeighbors(engine, given, COUNT, 5);
  });

it('descends to lists with true distances, and gives copies the same', async () => {
  const { indices, distances, recall } = await search('cpu');
  expect(recall).toBeGreaterThanOrEqual(0.95);
  expect(recall).toBeLessThan(1);
  const truths = distances.map((_, at) => pairDistance(points, Math.floor(at / COUNT), indices[at]));
  expect(distances.join()).toBe(truths.join());
  expect(distances.subarray(DISTINCT * COUNT).join()).toBe(distances.subarray(0, 100 * COUNT).join());
});

it.each([
  variant('software tiles', 'gpu', { shape: TILE_SHAPES.software }),
  variant('hardware tiles, columns in parts', 'gpu', {
    shape: TILE_SHAPES.hardware,
    maxColumnBytes: 2 ** 17,
  }),
])('descends from points on the device to the lists of the CPU: $name', async (where) => {
  const [found, twin] = [await search(where), await search('cpu')];
  expect(found.recall).toBe(twin.recall);
  expect(found.indices.join()).toBe(twin.indices.join());
  expect(found.distances.join()).toBe(twin.distances.join());
});

it('reads little but the final lists', async () => {
  const { measure } = await metered({ asHardware: false });
  const input = { data: wholePoints(6000, 20), dims: 20 };
  const [result, reading] = await measure((options) =>
    nearestNeighbors(input, { neighbors: COUNT, approximate: true, ...options }),
  );
  expect(result.recall).toBeLessThan(1);
  expect(reading.waits).toBeLessThanOrEqual(8);
  expect(reading.bytesDown).toBeLessThan(1.4 * 8 * COUNT * 6000);
});
