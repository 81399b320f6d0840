import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { run } from '../../src/cli/run.ts';
import { findColumn } from '../../src/io/features.ts';
import { readPoints } from '../../src/io/index.ts';
import { indicesWhere } from '../../src/math/order.ts';
import { DATASETS } from './support.ts';

const folder = mkdtempSync(join(tmpdir(), 'massif-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs a command of docs/scans.md, and reads back what it wrote. */
async function objectsOf(name, ...flags) {
  const [file, out] = [fileURLToPath(new URL(`pointclouds/${name}`, DATASETS)), join(folder, `${name}.ply`)];
  const args = ['cluster', file, '--remove-ground', ...flags, '--backend', 'cpu', '--out', out];
  expect(await run(args, { out() {}, error: console.error, isInteractive: false })).toBe(0);
  const { data, count, table } = await readPoints(out);
  return { data, count, labels: findColumn(table, 'cluster').numbers };
}

/** A box is the least and the greatest x, then y, then z. */
function rowsIn({ data, count }, box) {
  const isInside = (row, axis) =>
    data[3 * row + axis] >= box[2 * axis] && data[3 * row + axis] <= box[2 * axis + 1];
  return indicesWhere(count, (row) => [0, 1, 2].every((axis) => isInside(row, axis)));
}

const shareWith = (labels, rows, label) => rows.filter((row) => labels[row] === label).length / rows.length;

/** One cluster holds most of the box, and has hardly a point outside it. */
function expectObject(scan, box) {
  const { labels, count } = scan;
  const rows = rowsIn(scan, box);
  const [label] = [...new Set(Array.from(rows, (row) => labels[row]))]
    .filter((found) => found >= 0)
    .sort((a, b) => shareWith(labels, rows, b) - shareWith(labels, rows, a));
  const share = shareWith(labels, rows, label);
  const standing = rows.filter((row) => labels[row] >= 0);
  expect(share, `share of ${box}`).toBeGreaterThan(0.5);
  expect(shareWith(labels, standing, label), `wholeness of ${box}`).toBeGreaterThan(0.95);
  const size = indicesWhere(count, (row) => labels[row] === label).length;
  expect((share * rows.length) / size, `purity of ${box}`).toBeGreaterThan(0.95);
}

// The boxes are model-labelled, from pictures of the scans.
const CARS = [
  [2.5, 5.7, 1.4, 3.5, -1.5, 0.3],
  [6.1, 10.1, -0.1, 2.5, -1.5, 0.3],
  [4.7, 8.2, -4.9, -2.7, -1.6, 0.3],
  [12.7, 16.5, -2.4, 0.3, -1.5, 0.3],
  [18.6, 21.7, -9.2, -7.2, -1.55, 0.3],
  [31.3, 35, -8.4, -5.7, -1.2, 0.5],
];
const ROAD = [8.5, 30, -6, -4.5, -3, 0];
const MUG = [0, 0.15, 0, 0.135, 0.705, 0.81];
const TABLE = [-0.2, -0.02, -0.04, 0.2, 0.6, 1.1];

it('gives each of six cars in a street a cluster of its own', async () => {
  const scan = await objectsOf('kitti-000008.bin', '--set', 'voxelSize=0.2');
  for (const car of CARS) expectObject(scan, car);
  expect(shareWith(scan.labels, rowsIn(scan, ROAD), -1)).toBeGreaterThan(0.98);
});

it('lifts a mug off its table', async () => {
  const scan = await objectsOf('table-mug-organized-compressed.pcd', '--set', 'voxelSize=0.01');
  expectObject(scan, MUG);
  expect(shareWith(scan.labels, rowsIn(scan, TABLE), -1)).toBeGreaterThan(0.98);
});
