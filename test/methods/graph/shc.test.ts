import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, cut, predict, shc } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { estimateCount, growAndPrune } from '../../../src/methods/graph/shc/consensus.ts';
import { groupSignatures, hammingTree } from '../../../src/methods/graph/shc/signatures.ts';
import { BACKENDS, onEngine } from '../../support/engines.ts';
import { blobs, line, uniform } from '../../support/points.ts';

const { rows, truth } = blobs({ centers: [0, 20, 40].map((x) => [x, 0]), count: 240 });

/** Signatures of 20 labels, each repeated; two differ in as many labels as their places are apart. */
function alongLine(...piles) {
  const labels = (place) => Array.from({ length: 20 }, (_, member) => Number(member < place));
  const table = piles.flatMap(([place, size]) => Array(size).fill(labels(place)));
  return groupSignatures(Float32Array.from(table.flat()), 20);
}

describe.each(BACKENDS)('shc on %s', (backend) => {
  it.each(['p20', 'min'])('estimates k with link %s, and gives a tree to cut', async (link) => {
    const result = await shc(rows, { link, members: 40, backend });
    expect([Array.from(result.labels), result.estimatedK]).toEqual([truth, 3]);
    expect(cut(result.tree, { k: 3 }).labels).toEqual(result.labels);
    expect(result.tree.merges.at(-2)).toBeLessThanOrEqual(40);
  });

  it('flags an outlier, which a plain cut makes a cluster', async () => {
    const options = { k: 3, members: 40, backend };
    const { labels, minor } = await shc([...rows, [20, 300]], options);
    expect([Array.from(labels), minor[240]]).toEqual([[...truth, expect.any(Number)], 1]);
    const plain = (await shc([...rows, [20, 300]], { ...options, grow: 'none' })).labels;
    expect(plain.indexOf(plain[240])).toBe(240);
  });

  it('lets rows follow a sample, as new points do', async () => {
    const options = { large: true, sampleSize: 120, members: 40, backend };
    const { labels, model, tree, warnings } = await shc(rows, options);
    expect([adjustedRandIndex(labels, truth), tree.leaves.length]).toEqual([1, 240]);
    expect((await predict(model, rows, { backend })).labels).toEqual(labels);
    expect(warnings.join()).toContain('estimate of k');
  });

  it('spans signatures by the number of labels that differ', async () => {
    const random = new Random(2);
    const signatures = groupSignatures(
      new Float32Array(60 * 11).map(() => 100 * random.below(3)),
      11,
    );
    const { data, count } = signatures.rows;
    const differing = (a, b) =>
      data.subarray(11 * a, 11 * a + 11).filter((label, at) => label !== data[11 * b + at]).length;
    const gaps = new Map(Array.from({ length: count - 1 }, (_, at) => [at + 1, differing(0, at + 1)]));
    const plain = [];
    while (gaps.size > 0) {
      const [next, gap] = [...gaps].reduce((least, entry) => (entry[1] < least[1] ? entry : least));
      plain.push(gap);
      gaps.delete(next);
      for (const [other, old] of gaps) gaps.set(other, Math.min(old, differing(next, other)));
    }
    const tree = await onEngine(backend, (engine) => hammingTree(engine, signatures.rows));
    expect(Array.from(tree.distances)).toEqual(plain.sort((a, b) => a - b));
  });

  it.each(['mean', 'deep'])('breaks a bridge of minor branches, growing by %s', async (grow) => {
    const signatures = alongLine([0, 100], [3, 1], [7, 1], [10, 100], [20, 1]);
    const [consensus, count] = await onEngine(backend, async (engine) => {
      const tree = await hammingTree(engine, signatures.rows);
      const pruning = { k: 2, minorShare: 0.05, grow };
      return [await growAndPrune(engine, signatures, tree, pruning), estimateCount(tree, signatures.sizes)];
    });
    expect(count).toEqual({ estimate: 2, lifetimes: [6, 3] });
    // The only branch of several points tops out at 4, which joins both piles; only 'deep' goes lower.
    expect(Array.from(consensus.groups)).toEqual(grow === 'deep' ? [0, 0, 1, 1, 1] : [0, 0, 0, 0, 1]);
  });

  it('gives no more clusters than there are distinct points', async () => {
    const { labels, warnings } = await shc(line(1, 1, 1, 5, 5), { k: 3, backend });
    expect([Array.from(labels), warnings.join()]).toEqual([
      [0, 0, 0, 1, 1],
      expect.stringContaining('only 2'),
    ]);
  });
});

it('shc links a few points singly, and refuses too many for the published settings', async () => {
  const { labels, warnings } = await shc(line(0, 1, 2, 10, 11, 12), { k: 2 });
  expect([Array.from(labels), warnings]).toEqual([
    [0, 0, 0, 1, 1, 1],
    [expect.stringContaining('single linkage')],
  ]);
  await expect(shc(uniform(10_001, 2), { large: false, backend: 'cpu' })).rejects.toMatchObject({
    code: 'TOO_LARGE',
  });
});
