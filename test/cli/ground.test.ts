import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { run } from '../../src/cli/run.ts';
import { Random } from '../../src/math/random.ts';

const folder = mkdtempSync(join(tmpdir(), 'massif-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function removeGround(rows, ...flags) {
  const [file, out] = [join(folder, 'scan.csv'), join(folder, 'labels.csv')];
  writeFileSync(file, [['x', 'y', 'z'].slice(0, rows[0].length), ...rows].join('\n'));
  const printed: string[] = [];
  const print = (text) => void printed.push(text);
  const args = ['cluster', file, '--remove-ground', '--backend', 'cpu', '--out', out, ...flags];
  const status = await run(args, { out: print, error: print, isInteractive: false });
  const lines = status === 0 ? readFileSync(out, 'utf8').trim().split('\n').slice(1) : [];
  return { status, text: printed.join(''), labels: lines.map((line) => Number(line.split(',').at(-1))) };
}

const random = new Random(5);
const list = (length, make) => Array.from({ length }, make);
const sheet = (count, height) =>
  list(count, () => [20 * random.uniform(), 20 * random.uniform()]).map(([x, y]) => [
    x,
    y,
    height(x, y) + 0.01 * random.normal(),
  ]);
const ball = (center) => list(150, () => center.map((value) => value + 0.15 * random.normal()));
const flat = () => 0;
const rolling = (x, y) => 0.1 * x + 0.6 * Math.sin(x / 4) + 0.4 * Math.cos(y / 4);
const scene = (height) => [
  ...ball([5, 5, height(5, 5) + 1.2]),
  ...ball([14, 12, height(14, 12) + 1.2]),
  ...sheet(4000, height),
];

it.each([
  ['rolling ground', scene(rolling)],
  ['ground with reflections below it', [...scene(flat), [3, 15, -4], [10, 3, -6]]],
  ['ground far from the origin', scene(rolling).map(([x, y, z]) => [x + 5e5, y + 5e6, z + 300])],
  ['a table, with y pointing down', scene(flat).map(([x, y, z]) => [x, -z, y])],
])('leaves only what stands on %s', async (_, rows) => {
  const { labels } = await removeGround(rows, '-k', '2', '--set', 'noise=false');
  const misplaced = rows.filter((_, row) => labels[row] !== (row < 300 ? Math.floor(row / 150) : -1));
  expect(misplaced).toEqual([]);
});

it('takes the floor, though the ceiling has more points', async () => {
  const { labels } = await removeGround([...sheet(1500, flat), ...sheet(3000, () => 4)], '-k', '1');
  expect(new Set(labels.slice(0, 1500))).toEqual(new Set([-1]));
  expect(labels.slice(1500).filter((label) => label === 0).length).toBeGreaterThan(2950);
});

it('tells ground from noise and from skipped rows', async () => {
  const rows = [...scene(flat), [1, '', 1]];
  const flags = ['--method', 'k-means', '-k', '2'];
  const { text } = await removeGround(rows, ...flags);
  expect(text).toMatch(/Ground +4,000 points removed/);
  expect(text).toMatch(/Skipped +1 row/);
  expect(text).not.toMatch(/Noise/);
  const report = JSON.parse((await removeGround(rows, ...flags, '--json')).text);
  expect(report).toMatchObject({ pointCount: 4301, groundCount: 4000, noiseCount: 4001, sizes: [150, 150] });
  expect((await removeGround(rows, '--set', 'invalid=error')).text).toMatch(/row 4300/);
});

it.each([
  [list(9, (_, i) => [i, i % 3]), /needs three columns/],
  [list(9, (_, i) => [i, i, i]), /not in line/],
  [sheet(500, flat), /Every point is ground/],
])('refuses what has no ground, or nothing else: case %#', async (rows, message) => {
  const { status, text } = await removeGround(rows);
  expect(status).toBe(1);
  expect(text).toMatch(message);
});
