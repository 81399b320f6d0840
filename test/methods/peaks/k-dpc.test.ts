import { describe, expect, it } from 'vitest';
import { kDpc, predict } from '../../../src/index.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups } from '../../support/points.ts';

const flat = (...values) => values.map((value) => [value, 0]);
const { rows: PAIR } = blobs({
  centers: [
    [0, 0],
    [12, 12],
  ],
  count: 120,
});
const WITH_STRAY = [[-30, 40], ...PAIR];

describe.each(BACKENDS)('on %s', (backend) => {
  it('counts mutual neighbours, and adds the mean closeness to all others', async () => {
    const { density, core } = await kDpc(flat(0, 1, 3, 10), { k: 1, neighbors: 2, backend });
    const near = (distance) => 0.5 * Math.exp(-(distance ** 2));
    expect(density[0]).toBeCloseTo(2 + (near(0.1) + near(0.3) + 1 / 3) / 4, 5);
    expect(density[3]).toBeCloseTo((near(0.7) + near(0.9) + 1 / 3) / 4, 5);
    expect(Array.from(core)).toEqual([1, 1, 1, 0]);
  });

  it('removes an outlier, in the fit and in predictions', async () => {
    const result = await kDpc(WITH_STRAY, { k: 2, backend });
    expect([result.labels[0], result.step[0], result.density[0]]).toEqual([-1, 0, 0]);
    expect(result.outlierScore[0]).toBe(Math.max(...result.outlierScore));
    expect(Array.from(result.centers, (row) => result.labels[row])).toEqual([0, 1]);
    const { labels } = await predict(
      result.model,
      [
        [-30, 40],
        [0.1, 0],
        [12, 12.1],
      ],
      { backend },
    );
    expect(Array.from(labels)).toEqual(Array.from(result.labels.subarray(0, 3)));
    expect((await kDpc(WITH_STRAY, { k: 2, noiseSigmas: Infinity, backend })).labels).not.toContain(-1);
  });

  it('reaches the parts of the graph that hold no centre by a chain of nearest points', async () => {
    // The last triple is nearer to the first centre than to the second, but nearer still to the third triple.
    const triples = [
      [0, 0],
      [20, 0],
      [20, 9],
      [14, 15],
      [6, 15],
    ];
    const rows = triples.flatMap(([x, y]) => [0, 0.1, 0.2].map((step) => [x + step, y]));
    const { labels, step } = await kDpc(rows, { centers: [1, 4], neighbors: 2, scale: 'none', backend });
    expect(groups(labels)[0]).toEqual([0, 1, 2]);
    expect(Array.from(step.subarray(0, 6))).toEqual([1, 1, 1, 1, 1, 1]);
    expect(step).toContain(4);
  });

  it('keeps more copies than neighbours together, with finite scores', async () => {
    const rows = flat(...new Array(10).fill(0), 5, 5.1, 5.2, 5.3);
    const { labels, score } = await kDpc(rows, { k: 2, neighbors: 3, backend });
    expect(groups(labels).map(({ length }) => length)).toEqual([10, 4]);
    expect(score.every(Number.isFinite)).toBe(true);
  });

  it('gives fewer clusters, and says so, when k exceeds the distinct points', async () => {
    const { labels, warnings } = await kDpc(flat(1, 1, 1, 5, 5), { k: 3, backend });
    expect(groups(labels)).toEqual([
      [0, 1, 2],
      [3, 4],
    ]);
    expect(warnings.join()).toContain('only 2');
  });
});

it('numbers centres by the rows of the caller, around skipped rows and outliers', async () => {
  const rows = [[Number.NaN, 0], ...WITH_STRAY];
  const { centers, labels } = await kDpc(rows, { k: 2, invalid: 'skip' });
  expect((await kDpc(rows, { centers, invalid: 'skip' })).labels).toEqual(labels);
  await expect(kDpc(rows, { centers: [1], invalid: 'skip' })).rejects.toThrow('row 1');
});

it('refuses more clusters than kept points, and a size that it could not finish', async () => {
  await expect(kDpc(WITH_STRAY, { k: 121 })).rejects.toThrow('only 120 points');
  const many = { data: new Float32Array(1_200_000), dims: 1 };
  await expect(kDpc(many, { k: 2, backend: 'cpu' })).rejects.toMatchObject({ code: 'TOO_LARGE' });
});
