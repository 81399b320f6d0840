import { describe, expect, it } from 'vitest';
import {
  adjustedRandIndex,
  bisectingKMeans,
  cut,
  depddp,
  divfrp,
  mcdc,
  mdh,
  predict,
} from '../../../src/index.ts';
import { dot } from '../../../src/math/matrix.ts';
import { Random } from '../../../src/math/random.ts';
import { sum } from '../../../src/math/statistics.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line } from '../../support/points.ts';

const BY_HYPERPLANES = Object.entries({ depddp, bisectingKMeans, mcdc, mdh });
const ALL = [...BY_HYPERPLANES, ['divfrp', divfrp]];
const FOUR = blobs({
  centers: [
    [0, 0],
    [14, 3],
    [50, 40],
    [45, 60],
  ],
  count: 200,
});

describe.each(BACKENDS)('on %s', (backend) => {
  describe.each(ALL)('%s', (_, method) => {
    const fit = (points, options) => method(points, { ...options, backend });

    it('passes over a cluster that will not split', async () => {
      const { labels } = await fit(line(...new Array(20).fill(0), 10, 11), { k: 3 });
      expect(Array.from(labels)).toEqual([...new Array(20).fill(0), 1, 2]);
    });

    it('warns when k is above the distinct points', async () => {
      const { labels, warnings } = await fit(line(1, 1, 1, 5, 5), { k: 3 });
      expect(Array.from(labels)).toEqual([0, 0, 0, 1, 1]);
      expect(warnings.join()).toContain('only 2 distinct clusters');
    });

    it('can give every point its own cluster', async () => {
      expect((await fit(FOUR.rows.slice(0, 17), { k: 17 })).clusterCount).toBe(17);
    });

    it('keeps the digits of map coordinates', async () => {
      const rows = [0.01, 0.02, 0.21, 0.22].map((part) => [512700, 5403547 + part]);
      const { labels, centers, nodes } = await fit(rows, { k: 2 });
      expect(Array.from(labels)).toEqual([0, 0, 1, 1]);
      expect((centers?.[1] ?? nodes[1].center)[1]).toBeCloseTo(5403547.215, 6);
    });

    it.each([1e-25, 1e30])('takes a magnitude of %d', async (size) => {
      const rows = FOUR.rows.map((row) => row.map((value) => value * size));
      expect(adjustedRandIndex((await fit(rows, { k: 4 })).labels, FOUR.truth)).toBe(1);
    });

    it('gives a tree to cut, in the rows of the caller', async () => {
      const { tree, labels } = await fit([[Number.NaN, 0], ...FOUR.rows], { k: 4, invalid: 'skip' });
      expect(cut(tree, { k: 4 }).labels).toEqual(labels);
      expect(Array.from(cut(tree, { k: 2 }).labels)).toEqual([-1, ...FOUR.truth.map((blob) => blob >> 1)]);
    });

    it('labels new points', async () => {
      const { model } = await fit(line(0, 1, 2, 10, 11, 12), { k: 2 });
      const { labels } = await predict(model, line(0, 1, 2, 10, 11, 12, 1.5), { backend });
      expect(Array.from(labels)).toEqual([0, 0, 0, 1, 1, 1, 0]);
    });
  });

  describe.each(BY_HYPERPLANES)('%s', (_, method) => {
    it('gives planes in the coordinates of the caller, and gains that add up', async () => {
      const rows = FOUR.rows.map(([x, y]) => [1000 * x + 5e6, y, 7]);
      const { labels, nodes, splits } = await method(rows, { k: 4, scale: 'zscore', backend });
      const descend = (row) =>
        splits.reduce((node, { normal, offset, ...split }) => {
          if (split.node !== node) return node;
          return dot(normal, row) > offset ? split.above : split.below;
        }, nodes.length - 1);
      expect(rows.map(descend)).toEqual(Array.from(labels));
      expect(nodes.slice(0, 4).map(({ size }) => size)).toEqual(groups(labels).map(({ length }) => length));
      const within = sum(nodes.slice(0, 4).map(({ scatter }) => scatter));
      expect(within + sum(splits.map(({ gain }) => gain))).toBeCloseTo(2 * rows.length, 3);
    });

    // Large enough for the device, and too wide for a covariance.
    it('finds clusters in many columns', async () => {
      const random = new Random(3);
      const centers = [0, 1, 2].map(() => Array.from({ length: 160 }, () => 2 * random.normal()));
      const { rows, truth } = blobs({ centers, count: 3300 });
      const quick = { mcdc: { maxIterations: 3, restarts: 2 }, mdh: { maxIterations: 3, maxOffsets: [0.9] } };
      const { labels } = await method(rows, { k: 3, backend, ...quick[method.definition.name] });
      expect(adjustedRandIndex(labels, truth)).toBe(1);
    });
  });
});

it.each(BY_HYPERPLANES)('%s makes the same first splits whatever k is', async (_, method) => {
  const fine = await method(FOUR.rows, { k: 16 });
  expect(cut(fine.tree, { k: 7 }).labels).toEqual((await method(FOUR.rows, { k: 7 })).labels);
});

it.each([
  ['depddp', depddp],
  ['bisectingKMeans', bisectingKMeans],
  ['divfrp', divfrp],
])('%s counts piles of duplicates without k', async (_, method) => {
  const piles = Array.from({ length: 100 }, (_, row) => [row % 2, row % 2]);
  expect((await method(piles)).clusterCount).toBe(2);
  expect((await method(piles.map(() => [0, 0]))).clusterCount).toBe(1);
});
