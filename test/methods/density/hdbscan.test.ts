import { describe, expect, it } from 'vitest';
import { USAGE } from '../../../src/backend/gpu/pool.ts';
import { cut, hdbscan, predict } from '../../../src/index.ts';
import { gaussianBlobs } from '../../../src/measure/blobs.ts';
import { variant } from '../../support/engines.ts';
import { metered } from '../../support/metered.ts';
import { groups, line } from '../../support/points.ts';

// Two triples 3 apart, a third far off, and an outlier.
const ROWS = line(0, 2, 4, 7, 9, 11, 100, 101, 103, 300);

describe.each([
  variant('cpu', 'cpu', {}),
  variant('gpu', 'gpu', {}),
  variant('gpu, small work too', 'gpu', { smallWorkOnDevice: true }),
])('on $name', ({ backend, context }) => {
  const fit = (options, rows = ROWS) =>
    hdbscan(rows, { minClusterSize: 3, minPoints: 1, backend, context, ...options });
  const labelsOf = async (...given) => Array.from((await fit(...given)).labels);

  it('condenses the tree, and selects by excess of mass', async () => {
    const { labels, probabilities, condensedTree, tree } = await fit();
    expect(Array.from(labels)).toEqual([0, 0, 0, 0, 0, 0, 1, 1, 1, -1]);
    expect(Array.from(probabilities)).toEqual([1, 1, 1, 1, 1, 1, 1, 1, 1, 0]);
    const { selected, stabilities, sizes, births, exits } = condensedTree;
    expect(
      Array.from(selected, (cluster) => [sizes[cluster], births[cluster], stabilities[cluster]]),
    ).toEqual([
      [6, 89, expect.closeTo(6 * (1 / 3 - 1 / 89), 9)],
      [3, 89, expect.closeTo(3 * (1 / 2 - 1 / 89), 9)],
    ]);
    expect(Array.from(exits)).toEqual([2, 2, 2, 2, 2, 2, 2, 2, 2, 197]);
    expect(cut(tree, { height: 2.5 }).clusterCount).toBe(4);
  });

  it('selects leaves, unless they split within the radius', async () => {
    const leaves = [0, 0, 0, 1, 1, 1, 2, 2, 2, -1];
    expect(await labelsOf({ selection: 'leaf' })).toEqual(leaves);
    expect(await labelsOf({ maxClusterSize: 5 })).toEqual(leaves);
    expect(await labelsOf({ selection: 'leaf', radius: 4 })).toEqual(await labelsOf());
  });

  it('gives a single cluster only on request', async () => {
    const rows = line(0, 1, 2, 3, 50);
    expect(await labelsOf({}, rows)).toEqual([-1, -1, -1, -1, -1]);
    expect(await labelsOf({ allowSingleCluster: true }, rows)).toEqual([0, 0, 0, 0, -1]);
    expect(await labelsOf({ allowSingleCluster: true, radius: 60 }, rows)).toEqual([0, 0, 0, 0, 0]);
  });

  it('weakens the membership of points that leave early, even beside a pile of copies', async () => {
    const { probabilities } = await fit({}, line(0, 1, 2, 6, 100, 100, 100, 101, 103));
    expect(Array.from(probabilities)).toEqual([1, 1, 1, 0.25, 1, 1, 1, 1, 0.5]);
  });

  it('counts the point itself in minPoints, and takes more copies than that', async () => {
    const rows = line(...Array(10).fill(0), 5, 5.125, 5.25, 5.375);
    const { labels, coreDistances } = await fit({ minPoints: 3 }, rows);
    expect(groups(labels).map(({ length }) => length)).toEqual([10, 4]);
    expect(Array.from(coreDistances.subarray(9))).toEqual([0, 0.25, 0.125, 0.125, 0.25]);
  });

  it('keeps a cluster that is exactly as stable as its children', async () => {
    // Its stability is 4 × (1/12 − 1/60), and theirs are 2 × (1/10 − 1/12) and 2 × (1/5 − 1/12).
    const rows = line(0, 10, 22, 27, 87, 88);
    expect(await labelsOf({ minClusterSize: 2 }, rows)).toEqual([0, 0, 0, 0, 1, 1]);
  });

  it('predicts noise far from every cluster', async () => {
    const { labels } = await predict((await fit()).model, line(1.5, 105, 290, -500), { backend });
    expect(Array.from(labels)).toEqual([0, 1, -1, -1]);
  });
});

it('calls too few points noise, and says so', async () => {
  const { clusterCount, warnings } = await hdbscan(line(1, 1, 1));
  expect([clusterCount, ...warnings]).toEqual([0, expect.stringContaining('"minClusterSize" is 5')]);
});

it('numbers its trees by the rows that were given', async () => {
  const { tree, condensedTree } = await hdbscan([[Number.NaN], ...ROWS], {
    minClusterSize: 3,
    invalid: 'skip',
  });
  expect([tree.leaves[0], condensedTree.lastClusters[0], condensedTree.exits.length]).toEqual([-1, -1, 11]);
});

it('finishes a line of widening gaps, whose tree is as deep as it is long', async () => {
  const data = new Float64Array(50_000).map((_, row) => row + row ** 2 / 1000);
  const { labels } = await hdbscan(
    { data, dims: 1 },
    { allowSingleCluster: true, radius: 1000, backend: 'cpu' },
  );
  expect(new Set(labels)).toEqual(new Set([0]));
});

describe('on a device', () => {
  const count = 20_000;
  const { data } = gaussianBlobs({ dims: 3, blobs: 20, deviation: 1, extent: 40 })(count);
  const options = { minClusterSize: 50, minPoints: 10 };

  it(`gives the CPU's clusters in few waits`, async () => {
    const { measure } = await metered();
    const [found, { waits, kernels }] = await measure((on) =>
      hdbscan({ data, dims: 3 }, { ...options, ...on }),
    );
    const expected = await hdbscan({ data, dims: 3 }, { ...options, backend: 'cpu' });
    expect(found.labels).toEqual(expected.labels);
    expect(found.condensedTree.parents).toEqual(expected.condensedTree.parents);
    expect(kernels.map(({ label }) => label)).toContain('contractEdges');
    expect(waits).toBeLessThanOrEqual(8);
  });

  it('takes points from a buffer and leaves labels in one, with nothing for each point in the result', async () => {
    const { device, measure } = await metered();
    const [buffer, labelBuffer] = [3, 1].map((width) =>
      device.createBuffer({ size: 4 * width * count, usage: USAGE.storage }),
    );
    device.queue.writeBuffer(buffer, 0, data);
    const [found, { bytesDown }] = await measure((on) =>
      hdbscan({ buffer, count, dims: 3 }, { ...options, ...on, labelBuffer, readBack: false }),
    );
    const staging = device.createBuffer({ size: 4 * count, usage: USAGE.readBack });
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(labelBuffer, 0, staging, 0, 4 * count);
    device.queue.submit([encoder.finish()]);
    await staging.mapAsync(USAGE.mapRead);
    const { labels, clusterCount } = await hdbscan({ data, dims: 3 }, { ...options, backend: 'cpu' });
    expect(new Int32Array(staging.getMappedRange())).toEqual(labels);
    expect(found.clusterCount).toBe(clusterCount);
    for (const field of ['labels', 'probabilities', 'coreDistances', 'tree', 'condensedTree', 'model'])
      expect(found).not.toHaveProperty(field);
    // The table of clusters, and a sample of the points for their frame.
    expect(bytesDown).toBeLessThan(2 * count);
  });
});
