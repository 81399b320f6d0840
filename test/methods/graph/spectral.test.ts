import { describe, expect, it } from 'vitest';
import { spectral } from '../../../src/index.ts';
import { BACKENDS } from '../../support/engines.ts';
import { groups, line, uniform } from '../../support/points.ts';

describe.each(BACKENDS)('spectral on %s', (backend) => {
  it('takes a graph in several parts', async () => {
    const rows = line(0, 1, 2, 150, 151, 152, 200, 201, 202);
    const three = await spectral(rows, { k: 3, neighbors: 2, backend });
    expect([Array.from(three.labels), three.warnings]).toEqual([[0, 0, 0, 1, 1, 1, 2, 2, 2], []]);
    const two = await spectral(rows, { k: 2, neighbors: 2, backend });
    expect(Array.from(two.labels)).toEqual([0, 0, 0, 1, 1, 1, 1, 1, 1]);
    expect(two.warnings.join()).toContain('3 parts');
  });

  it('cuts a connected graph at its bridge, and leaves a separate part whole', async () => {
    const grid = (left) => Array.from({ length: 144 }, (_, i) => [left + (i % 12), Math.floor(i / 12)]);
    const bridge = Array.from({ length: 4 }, (_, i) => [12 + i, 5]);
    const rows = [...grid(0), ...grid(16), ...grid(100), ...bridge];
    const { labels, eigenvalues, embedding } = await spectral(rows, { k: 3, neighbors: 4, backend });
    expect(Array.from(labels.subarray(0, 432))).toEqual(
      rows.slice(0, 432).map((_, row) => Math.floor(row / 144)),
    );
    expect(Array.from(eigenvalues, Math.sign)).toEqual([0, 0, 1]);
    expect(embedding).toHaveLength(3 * rows.length);
  });

  it('keeps a pile of copies with its cluster', async () => {
    const rows = line(...Array(30).fill(1), 0, 2, 3, 20, 21, 22);
    const { labels, warnings } = await spectral(rows, { k: 2, neighbors: 2, backend });
    expect([groups(labels)[1], warnings]).toEqual([[33, 34, 35], []]);
  });

  it('gives no more clusters than there are distinct points', async () => {
    const { labels, warnings } = await spectral(line(1, 1, 1, 5, 5), { k: 3, backend });
    expect(Array.from(labels)).toEqual([0, 0, 0, 1, 1]);
    expect(warnings.join()).toContain('only 2');
  });
});

it('spectral refuses a size that it could not finish', async () => {
  await expect(spectral(uniform(2000, 2), { k: 1000, backend: 'cpu' })).rejects.toMatchObject({
    code: 'TOO_LARGE',
  });
});
