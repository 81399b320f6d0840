import { expect, it } from 'vitest';
import { readColumns } from '../../src/backend/columns/read.ts';
import { leafSpan, nodeQuads } from '../../src/backend/tree/layout.ts';
import { indexPoints } from '../../src/backend/tree/point-index.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { asFloats } from '../../src/math/float.ts';
import { Random } from '../../src/math/random.ts';
import { onEngine, variant } from '../support/engines.ts';

const DEVICE = variant('gpu', 'gpu', { smallWorkOnDevice: true });

/** Every subtree that holds a point: its box, split, axis and lowest row, and a leaf's rows. */
async function subtreesOn(where, points) {
  const { rows, nodes, blocks, unit } = await onEngine(where, async (engine) => {
    const { rows, nodes, blocks, keys } = await indexPoints(engine, points, true);
    return { ...(await readColumns(engine, { rows, nodes, blocks })), unit: keys.unit };
  });
  const { count, dims, data } = points;
  const corner = 4 * nodeQuads(dims);
  const at = (position, column) => blocks[((position >> 3) * dims + column) * 8 + (position & 7)];
  expect(rows.every((row, position) => at(position, dims - 1) === data[(row + 1) * dims - 1] / unit)).toBe(
    true,
  );
  const subtrees = [];
  for (let leaves = 1; leaves <= leafSpan(count); leaves *= 2) {
    for (let first = 0; 8 * first < count; first += leaves) {
      const words = nodes.subarray((2 * first + leaves - 1) * 2 * corner);
      const floats = asFloats(words);
      const own = rows.slice(8 * first, 8 * (first + leaves)).sort();
      const last = Array.from(own, (row) => data[(row + 1) * dims - 1] / unit).sort((a, b) => a - b);
      expect([floats[dims - 1], floats[corner + dims - 1], words[2 * corner - 1] >>> 5]).toEqual([
        last[0],
        last.at(-1),
        own[0],
      ]);
      const box = [...floats.subarray(0, dims), ...floats.subarray(corner, corner + dims)];
      subtrees.push([box, floats[corner - 1], words[2 * corner - 1], leaves === 1 ? [...own] : []].join());
    }
  }
  return subtrees;
}

it.each([
  [1, 3, 10, 1],
  [9, 1, 10, 1],
  [64, 2, 1, 1],
  [333, 4, 5, 2 ** 70],
  [1025, 3, 1e6, 2 ** -70],
  [9001, 3, 20, 1],
])(
  "builds the host's tree on the device: %i points in %i columns of %i values",
  async (count, dims, values, magnitude) => {
    const random = new Random(count);
    const data = new Float32Array(count * dims).map(() => (random.below(values) - (values >> 1)) * magnitude);
    expect(await subtreesOn(DEVICE, pointSet(data, dims))).toEqual(
      await subtreesOn('cpu', pointSet(data, dims)),
    );
  },
);
