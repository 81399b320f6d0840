import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, it } from 'vitest';
import { cellsOf } from '../io/samples.ts';

const COMMAND = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), 'massif-'));
afterAll(() => rmSync(cwd, { recursive: true }));

function cluster(flags: string, input: object) {
  const args = [
    COMMAND,
    'cluster',
    '-',
    '--method',
    'k-means',
    '-k',
    '2',
    '--backend',
    'cpu',
    ...flags.split(' '),
  ];
  return spawnSync(process.execPath, args, { cwd, encoding: 'utf8', ...input });
}

it('reads standard input, writes by the extension, and says what the format lacks', async () => {
  const records = [0, 1, 50, 51].map((x) => ({ name: 'tree', x, y: 0.1 }));
  const { stdout } = cluster('--out scan.LAS', { input: gzipSync(JSON.stringify(records)) });
  expect(stdout).toMatch(/2 clusters in 4 points.*lacks name/s);
  const written = await cellsOf('', readFileSync(join(cwd, 'scan.LAS')));
  const [first] = written.cluster;
  expect(written).toMatchObject({ x: [0, 1, 50, 51], cluster: [first, first, 1 - first, 1 - first] });
});

it('names standard input in an error, and takes its format from a flag', () => {
  const { status, stderr } = cluster('--format kitti', { input: Buffer.alloc(20) });
  expect([status, stderr]).toEqual([1, expect.stringContaining('standard input: The file ends at byte 20')]);
});

it('writes nothing that the format cannot hold', () => {
  const before = readdirSync(cwd);
  const { status, stderr } = cluster('--out wide.ply', { input: '1,2,3,4\n5,6,7,8\n' });
  expect([status, stderr]).toEqual([2, expect.stringContaining('PLY needs a position')]);
  expect(readdirSync(cwd)).toEqual(before);
});

it('never replaces the file behind standard input', () => {
  writeFileSync(join(cwd, 'in.csv'), '1,2\n3,4\n');
  const file = openSync(join(cwd, 'in.csv'), 'r');
  const { stderr } = cluster('--out in.csv', { stdio: [file, 'pipe', 'pipe'] });
  closeSync(file);
  expect(stderr).toContain('is the input file');
});
