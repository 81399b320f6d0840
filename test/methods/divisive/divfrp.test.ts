import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, divfrp } from '../../../src/index.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, line, uniform } from '../../support/points.ts';

const centers = [
  [0, 0],
  [20, 5],
  [5, 30],
];

describe.each(BACKENDS)('on %s', (backend) => {
  const { rows, truth } = blobs({ centers, count: 300 });
  const strayed = [...rows, [-90, -80]];

  it('peels an outlier, and assigns it as asked', async () => {
    for (const assign of ['all', 'outliers', 'noise']) {
      const { labels, kernel, clusterCount } = await divfrp(strayed, { assign, backend });
      expect([clusterCount, kernel[300], labels[300]]).toEqual([3, 0, assign === 'noise' ? -1 : 0]);
      expect(truth.filter((blob, row) => labels[row] !== blob && kernel[row])).toEqual([]);
    }
  });

  it('builds on a sample, and labels the rest', async () => {
    const large = blobs({ centers, count: 3000 });
    const { labels, splits } = await divfrp(large.rows, { sampleSize: 200, assign: 'noise', backend });
    expect(splits).toHaveLength(199);
    expect(adjustedRandIndex(labels, large.truth)).toBe(1);
  });
});

it('cuts at the widest gap from the farthest point, the part of greatest mean error first', async () => {
  const { splits } = await divfrp(line(Number.NaN, 0, 1, 3, 10, 16), { invalid: 'skip' });
  expect(splits.map(({ node, size, nearSize, reference }) => [node, size, nearSize, reference])).toEqual([
    [0, 5, 2, 5],
    [1, 2, 1, 4],
    [2, 3, 1, 3],
    [6, 2, 1, 1],
  ]);
  expect(splits[0].drop).toBeCloseTo(28 - 6 - 10 / 3, 12);
});

it('refuses a tree that it could not finish', async () => {
  await expect(divfrp(uniform(200_000, 1), { sampleSize: 200_000 })).rejects.toMatchObject({
    code: 'TOO_LARGE',
    message: expect.stringContaining('depddp'),
  });
});
