import { expect, it } from 'vitest';
import { condensedMatrix, linkMatrix } from '../../src/stages/trees/linkage-matrix.ts';
import { linkCentroids } from '../../src/stages/trees/linkage-ward.ts';
import { onEngine } from '../support/engines.ts';
import { plainLinkage } from '../support/linkage.ts';
import { DISTANCES } from '../support/oracle.ts';
import { blobs } from '../support/points.ts';

const { rows } = blobs({ centers: [[0, 0]], count: 30 });
const rounded = (merges) => Array.from(merges, (value) => Number(value.toFixed(8)));

it.each(['single', 'average', 'complete', 'ward'])('links a matrix by %s linkage', async (linkage) => {
  const matrix = condensedMatrix(rows.length, (a, b) => DISTANCES.euclidean(rows[a], rows[b]));
  const merges = await onEngine('cpu', (engine) => linkMatrix(engine, rows.length, matrix, linkage));
  expect(rounded(merges)).toEqual(rounded(plainLinkage(rows, linkage)));
});

it('links centroids, with a weight standing for copies', async () => {
  const link = (points, weights) =>
    onEngine('cpu', (engine) => linkCentroids(engine, points.flat(), 2, weights));
  expect(rounded(await link(rows))).toEqual(rounded(plainLinkage(rows, 'ward')));
  const heights = (merges) => rounded(merges).filter((height, at) => at % 4 === 2 && height > 0);
  const weights = rows.map((_, row) => (row < 10 ? 2 : 1));
  const copied = plainLinkage([...rows, ...rows.slice(0, 10)], 'ward');
  expect(heights(await link(rows, weights))).toEqual(heights(copied));
});

it('ends where all distances tie', async () => {
  const merges = await onEngine('cpu', (engine) => linkMatrix(engine, 4, new Float64Array(6), 'average'));
  expect(Array.from(merges)).toEqual([0, 1, 0, 2, 2, 4, 0, 3, 3, 5, 0, 4]);
});
