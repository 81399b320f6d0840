import { expect, it } from 'vitest';
import { adjustedRandIndex, agglomerative } from '../../src/index.ts';
import { BACKENDS } from '../support/engines.ts';
import { shapeSets } from './support.ts';

const sets = shapeSets();

// The figure is that of genieclust 1.1.3, by Genie's authors, on the same sets.
it.each(BACKENDS)('Genie has a mean ARI of 0.8494 on 31 sets of shapes, on %s', async (backend) => {
  let sum = 0;
  for (const { rows, truth } of sets) {
    const scored = (_, row) => truth[row] !== 'noise';
    const k = new Set(truth.filter(scored)).size;
    const { labels } = await agglomerative(rows, { k, linkage: 'genie', threshold: 0.3, backend });
    sum += adjustedRandIndex(labels.filter(scored), truth.filter(scored));
  }
  expect(sets).toHaveLength(31);
  expect((sum / sets.length).toFixed(4)).toBe('0.8494');
});
