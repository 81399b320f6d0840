// Inputs with copies, or with equal distances.

import { describe, expect, it } from 'vitest';
import { kMeans, loadModel, mutualNeighbors, nearestNeighbors, saveModel } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { BACKENDS } from '../../support/engines.ts';
import { line } from '../../support/points.ts';
import { all, expectWellFormed } from '../subjects.ts';
import { checkFew, copies, having, listsOf, pattern } from './support.ts';

/** The parity tests hold each kernel to the same rule for ties as its twin. */
const SHUFFLES = { cpu: 20, gpu: 4 };

describe('k above the distinct points', () => {
  checkFew('k above the distinct points', having('k'), async ({ fitFew }) => {
    const result = await fitFew({ rows: line(1, 1, 1, 5, 5), k: 3, radius: 1 });
    expectWellFormed(result, 5);
    expect(pattern(result.labels)).toBe('aaabb');
    expect(result.warnings.join()).toContain('"k" is 3');
  });
});

describe('empty cluster', () => {
  it.each(BACKENDS)('is given a point by kMeans on %s', async (backend) => {
    const result = await kMeans(line(0, 1, 10, 11), { centers: line(0.5, 10.5, 1000), backend });
    expectWellFormed(result, 4);
    expect(result.centers.map(([center]) => center >= 0 && center <= 11)).toEqual([true, true, true]);
  });
});

describe('duplicates make the cut-off zero', () => {
  async function expectPiles(fitFew, k: number | undefined): Promise<void> {
    for (const far of [1, 0]) {
      const rows = [...copies(50, [0, 0]), ...copies(50, [far, far])];
      const result = await fitFew({ rows, k, radius: 0.5 });
      expectWellFormed(result, 100);
      expect(pattern(result.labels)).toBe(pattern(rows.map(([x]) => x)));
      expect(loadModel(saveModel(result.model))).toEqual(result.model);
    }
  }

  describe('with k', () => checkFew('piles', having('k'), ({ fitFew }) => expectPiles(fitFew, 2)));

  describe('without k', () => {
    const findsK = ({ method }) => !method.definition.options.k?.required;
    checkFew('piles without k', findsK, ({ fitFew }) => expectPiles(fitFew, undefined));
  });
});

describe('more copies than neighbours', () => {
  const rows = [...copies(10, [0]), ...line(5, 5.1, 5.2, 5.3)];

  checkFew('more copies than neighbours', all, async (subject) => {
    const result = await subject.fitFew({ rows, k: 2, radius: 0.15 }, listsOf(3, subject));
    expectWellFormed(result, rows.length);
    expect(pattern(result.labels)).toBe('aaaaaaaaaabbbb');
    expect(Array.from(result.score ?? []).filter((score) => !Number.isFinite(score))).toEqual([]);
  });
});

describe('ties and row order', () => {
  const grids = Array.from({ length: 18 }, (_, i) => [(i % 3) + (i < 9 ? 0 : 12), Math.floor((i % 9) / 3)]);

  checkFew('ties and row order', all, async ({ accepts, fitFew }, backend) => {
    // Scaled, the rows of a grid would be farther apart than the grids are.
    const unscaled = accepts('scale', 'none') ? { scale: 'none' } : {};
    for (let seed = 0; seed < SHUFFLES[backend]; seed++) {
      const rows = new Random(seed).shuffle([...grids]);
      const { labels } = await fitFew({ rows, k: 2, radius: 1.5 }, unscaled);
      expect(pattern(labels), `shuffle ${seed}`).toBe(pattern(rows.map(([x]) => Number(x > 5))));
    }
  });
});

describe('self removed by position', () => {
  const rows = line(3, 3, 3, 8);

  it.each(BACKENDS)('a list holds the copies of its point, but never the point, on %s', async (backend) => {
    for (const search of [nearestNeighbors, mutualNeighbors]) {
      for (const approximate of [false, true]) {
        const { indices } = await search(rows, { neighbors: 2, approximate, backend });
        expect(Array.from(indices)).toEqual([1, 2, 0, 2, 0, 1, 0, 1]);
      }
    }
  });
});

describe('a cluster that will not split', () => {
  checkFew('a cluster that will not split', having('k'), async ({ fitFew }) => {
    const rows = [...copies(20, [0]), ...line(10, 11)];
    expect(pattern((await fitFew({ rows, k: 3, radius: 0.5 })).labels)).toBe(`${'a'.repeat(20)}bc`);
  });
});
