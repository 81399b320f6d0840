import { describe, expect, it } from 'vitest';
import type { GivenTree } from '../../src/hierarchy/read-tree.ts';
import { mergesOfEdges, publicTree } from '../../src/hierarchy/tree.ts';
import { cut } from '../../src/index.ts';

// Single linkage of 0, 10, 1, 12, 30.
const MATRIX = [
  [0, 2, 1, 2],
  [1, 3, 2, 2],
  [5, 6, 9, 4],
  [4, 7, 18, 5],
];
const merges = Float64Array.from(MATRIX.flat());
const labelsOf = (...given: Parameters<typeof cut>): number[] => Array.from(cut(...given).labels);

describe('cut', () => {
  it('takes a tree or a bare matrix', () => {
    for (const tree of [{ merges }, merges, MATRIX, MATRIX.flat()]) {
      expect(cut(tree, { k: 3 })).toEqual({ labels: Int32Array.of(0, 1, 0, 1, 2), clusterCount: 3 });
    }
    expect(labelsOf(MATRIX, { k: 5 })).toEqual([0, 1, 2, 3, 4]);
    expect(labelsOf([], { k: 1 })).toEqual([0]);
  });

  it('makes the merges up to a height', () => {
    expect(labelsOf(MATRIX, { height: 9 })).toEqual([0, 0, 0, 0, 1]);
    expect(labelsOf(MATRIX, { height: 1.5 })).toEqual([0, 1, 0, 2, 3]);
  });

  it('goes by the order of merges where heights fall', () => {
    const falling = [0, 1, 5, 2, 2, 3, 1, 3];
    expect(labelsOf(falling, { k: 2 })).toEqual([0, 0, 1]);
    expect(labelsOf(falling, { height: 2 })).toEqual([0, 1, 2]);
  });

  it('labels rows through their leaves, and counts no cluster without rows', () => {
    const leaves = Int32Array.of(3, -1, 0, 0, 2, 1);
    expect(labelsOf({ merges, leaves }, { k: 2 })).toEqual([0, -1, 1, 1, 1, 0]);
  });

  it('gives skipped rows −1', () => {
    const numbering = { kept: Uint32Array.of(0, 1, 3, 4, 5), rowCount: 6 };
    expect(labelsOf(publicTree(numbering, merges), { k: 3 })).toEqual([0, 1, -1, 0, 1, 2]);
    const grouped = publicTree(numbering, merges, Int32Array.of(4, 4, -1, 0, 1));
    expect(labelsOf(grouped, { k: 2 })).toEqual([0, 0, -1, -1, 1, 1]);
  });

  it('cuts a tree as deep as it has leaves', () => {
    const from = new Int32Array(200_000).map((_, edge) => edge);
    const deep = mergesOfEdges({ from, to: from.map((leaf) => leaf + 1), distances: new Float64Array(from) });
    expect(cut(deep, { k: 2 }).labels.indexOf(1)).toBe(200_000);
  });

  it.each([
    [undefined, { k: 1 }, /merges are undefined/],
    [[0, 1, 2], { k: 1 }, /not four for each merge/],
    [[[0, 1, 2]], { k: 1 }, /Row 0 .* not four numbers/],
    [[[0, 2, 1, 2]], { k: 1 }, /Row 0 .* merges 2/],
    [[0, 1, 1, 2, 1, 2, 1, 2], { k: 1 }, /Row 1 .* a second time/],
    [[0, 1, Number.NaN, 2], { k: 1 }, /height in row 0/],
    [{ merges, leaves: [0, 5] }, { k: 1 }, /leaf of row 1 is 5/],
    [MATRIX, {}, /"k" or "height"/],
    [MATRIX, { k: 2, height: 1 }, /choose one/],
    [MATRIX, { k: 6 }, /only 5 leaves/],
  ])('refuses %j with %j', (tree, options, message) => {
    expect(() => cut(tree as GivenTree, options)).toThrow(message);
  });
});
