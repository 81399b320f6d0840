import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { run } from '../../src/cli/run.ts';
import { readPoints } from '../../src/io/index.ts';

const folder = mkdtempSync(join(tmpdir(), 'massif-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function cluster(text, ...flags) {
  const file = join(folder, 'table.csv');
  writeFileSync(file, text);
  const written = { out: '', error: '' };
  const sink = (stream) => (piece) => {
    written[stream] += piece;
  };
  const args = ['cluster', file, '-k', '2', '--backend', 'cpu', '--json', ...flags];
  const status = await run(args, { out: sink('out'), error: sink('error'), isInteractive: false });
  return status === 0 ? JSON.parse(written.out) : { status, error: written.error };
}

const MIXED = ['--method', 'mixed-peaks'];
const WORDS = `hue,shape,label\n${'red,round,a\nred,,a\nred,round,a\nblue,flat,b\nblue,flat,b\n'.repeat(3)}`;

it('clusters a table that has no numbers, and keeps rows with a missing category', async () => {
  const report = await cluster(WORDS, ...MIXED, '--truth', 'label');
  expect(report).toMatchObject({ dims: 2, noiseCount: 0, scores: { adjustedRandIndex: 1 } });
});

it('points other methods to those that take categories', async () => {
  expect(await cluster(WORDS)).toMatchObject({ dims: 2, clusterCount: 2 });
  expect(await cluster(WORDS, '--method', 'density-peaks')).toEqual({
    status: 1,
    error: expect.stringContaining('mixedPeaks'),
  });
  const misused = await cluster(WORDS, '--method', 'density-peaks', '--categories', 'hue');
  expect(misused).toEqual({ status: 2, error: expect.stringContaining('mixed-peaks') });
});

it('skips a row with a missing number, unless its column is named as categories', async () => {
  const text = 'hue,size\nred,1\nred,2\nred,\nblue,9\nblue,10\n';
  expect(await cluster(text, ...MIXED)).toMatchObject({ sizes: [2, 2], noiseCount: 1 });
  expect(await cluster(text, ...MIXED, '--categories', 'size')).toMatchObject({ noiseCount: 0 });
});

it('reads rows of numbers, strings and nulls, without ids and classes', async () => {
  const text = 'id,debt,doors,age,class\nx1,none,2,30,a\nx2,NA,4,,b\nx3,bank,5more,41,a\n';
  const { rows, leftOut } = await readPoints(new Blob([text]), { categories: ['doors'] });
  expect(rows).toEqual([
    ['none', '2', 30],
    [null, '4', null],
    ['bank', '5more', 41],
  ]);
  expect(leftOut.map(({ reason }) => reason)).toEqual(['id', 'class']);
});

it('keeps a table of numbers plain when its only text is names or never varies', async () => {
  const lines = [1, 2, 3, 4, 5].map((x) => `Place ${x},${x},checked`);
  const points = await readPoints(new Blob([['name,x,remarks', ...lines].join('\n')]), { categories: true });
  expect([points.columns, points.rows]).toEqual([['x'], undefined]);
  expect(points.leftOut.map(({ reason }) => reason)).toEqual(['text', 'text']);
});
