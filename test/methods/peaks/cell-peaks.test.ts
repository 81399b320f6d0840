import { describe, expect, it } from 'vitest';
import { pointSet } from '../../../src/data/point-set.ts';
import { cellPeaks, choosePeaks, densityPeaks, predict } from '../../../src/index.ts';
import { exemplarGraph } from '../../../src/methods/peaks/cell-peaks/exemplar-graph.ts';
import { BACKENDS, onEngine } from '../../support/engines.ts';
import { blobs, groups, uniform } from '../../support/points.ts';

const flat = (...values) => values.map((value) => [value, 0]);
const WIDE = 20;
const corners = uniform(8, WIDE).data;
const centers = Array.from({ length: 8 }, (_, blob) =>
  Array.from(corners.subarray(blob * WIDE, (blob + 1) * WIDE), (value) => 12 * value),
);
const { rows: SEPARATE } = blobs({ centers, count: 1600 });

async function expectDensityPeaks(rows, options, own = {}) {
  const found = await cellPeaks(rows, { ...options, ...own });
  const plain = await densityPeaks(rows, { ...options, density: 'cutoff' });
  for (const field of ['radius', 'density', 'delta', 'parent', 'centers', 'labels'])
    expect(found[field], field).toEqual(plain[field]);
  return found;
}

describe.each(BACKENDS)('on %s', (backend) => {
  it('equals densityPeaks in many columns, from a fraction of the distances', async () => {
    const { distanceCount } = await expectDensityPeaks(SEPARATE, { k: 8, radius: 5, backend });
    expect(distanceCount).toBeLessThan(0.5 * 2 * SEPARATE.length ** 2);
  });

  it('equals it with ties and copies, whatever the cells', async () => {
    const rows = SEPARATE.map((row) => row.map((value) => Math.round(value / 3)));
    const options = { k: 8, radius: 2, backend };
    await expectDensityPeaks([...rows, ...rows.slice(0, 50)], options, { cells: 70, passes: 1, seed: 3 });
  });

  it('links exemplars across a midpoint only where the density does not dip', async () => {
    const toSet = (...values) => pointSet(Float32Array.from(flat(...values).flat()), 2);
    const graphOf = (points) =>
      onEngine(backend, (engine) => exemplarGraph(engine, points, toSet(0, 3, 10), 2));
    const bridged = await graphOf(toSet(-1, -1, 0, 1.5, 3, 4, 10));
    expect(Array.from(bridged.density)).toEqual([4, 3, 1]);
    expect(Array.from(bridged.delta)).toEqual([10, 3, 10]);
    const dipped = await graphOf(toSet(-1, -1, -1, 0, 4, 4, 10));
    expect(Array.from(dipped.parent)).toEqual([-1, 0, 1]);
    expect(Array.from(dipped.delta)).toEqual([10, 7, 10]);
  });

  it('calls a point noise from two radii of its exemplar on', async () => {
    const rows = flat(0, 1, 2, 10, 11, 12);
    const options = { variant: 'exemplar', k: 2, cells: 2, radius: 2, backend };
    const { labels, model, exemplars } = await cellPeaks(rows, options);
    expect(groups(labels)).toEqual([
      [0, 1, 2],
      [3, 4, 5],
    ]);
    expect(exemplars.coordinates[exemplars.centers[labels[4]]]).toEqual([11, 0]);
    const probes = flat(1.5, 4.9, 5);
    expect(Array.from((await predict(model, probes, { backend })).labels)).toEqual([
      labels[0],
      labels[0],
      -1,
    ]);
    const lenient = await cellPeaks(rows, { ...options, noise: false });
    expect((await predict(lenient.model, probes, { backend })).labels).not.toContain(-1);
  });

  it.each(['exact', 'exemplar'])('gives two clusters for two places and k = 3: %s', async (variant) => {
    const { labels, warnings } = await cellPeaks(flat(1, 1, 1, 5, 5), { k: 3, variant, backend });
    expect(groups(labels)).toEqual([
      [0, 1, 2],
      [3, 4],
    ]);
    expect(warnings.join()).toContain('only 2');
  });
});

it.each([1e-20, 1e20])('equals densityPeaks at a size of %d', async (size) => {
  const rows = SEPARATE.map((row) => row.map((value) => value * size));
  await expectDensityPeaks(rows, { k: 8, radius: 5 * size, backend: 'cpu' });
});

it('equals densityPeaks where nothing can be pruned, in few columns, and on one point', async () => {
  await expectDensityPeaks(uniform(400, WIDE), { k: 3, quantile: 0.02, backend: 'cpu' });
  await expectDensityPeaks(SEPARATE.slice(0, 1), { k: 1, radius: 1, backend: 'cpu' });
  const narrow = await expectDensityPeaks(uniform(600, 2), { k: 3, quantile: 0.02, backend: 'cpu' });
  expect(choosePeaks(narrow, { k: 5 }).clusterCount).toBe(5);
});

it('takes the centres of an earlier call among the exemplars, and counts no cluster that is all noise', async () => {
  const options = { variant: 'exemplar', cells: 40, radius: 5, backend: 'cpu' };
  const { labels, exemplars } = await cellPeaks(SEPARATE, { ...options, k: 8 });
  expect((await cellPeaks(SEPARATE, { ...options, centers: exemplars.centers })).labels).toEqual(labels);
  await expect(cellPeaks(SEPARATE, { ...options, centers: [40] })).rejects.toThrow('"centers"');
  const bare = await cellPeaks(flat(0, 1, 10, 11), { ...options, k: 2, cells: 2, radius: 0.1 });
  expect(bare.clusterCount).toBe(0);
});

it('refuses two ways to set the radius', async () => {
  await expect(cellPeaks(flat(0, 1), { radius: 1, radiusDivisor: 2 })).rejects.toThrow('"radiusDivisor"');
});
