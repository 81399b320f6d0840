import { appendFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { run } from '../../src/cli/run.ts';

// Long notes make the file large enough to be read in chunks, with few points.
const COUNT = 9000;
const ROWS = Array.from({ length: COUNT }, (_, row) => {
  const side = row < 6000 ? 0 : 1;
  return `${row === 7000 ? '' : 100 * side + (row % 7)},${row % 5},kind${side},${'n'.repeat(3800)}`;
});
let folder: string;
let input: string;
let output: string;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'massif-'));
  [input, output] = [join(folder, 'large.csv'), join(folder, 'labels.csv')];
  writeFileSync(input, `x,y,kind,note\n${ROWS.join('\n')}\n`);
});
afterEach(() => rmSync(folder, { recursive: true }));

async function cluster(watch = () => undefined) {
  const flags = '--method clusivat -k 2 --set sampleSize=100 --backend cpu --truth kind --json'.split(' ');
  const written = { out: '', error: '' };
  const sink = (stream) => (text) => {
    written[stream] += text;
    watch();
  };
  const terminal = { out: sink('out'), error: sink('error'), isInteractive: true };
  return { status: await run(['cluster', input, ...flags, '--out', output], terminal), ...written };
}

it('labels, scores and writes a large file a chunk at a time', async () => {
  const { status, out, error } = await cluster();
  expect(status).toBe(0);
  expect(error).toMatch(/░.* read/);
  const report = JSON.parse(out);
  expect(report).toMatchObject({ pointCount: COUNT, dims: 2, noiseCount: 1, scores: { accuracy: 1 } });
  const [header, ...lines] = readFileSync(output, 'utf8').trimEnd().split('\n');
  expect([header, lines.length]).toEqual(['x,y,kind,note,cluster', COUNT]);
  const low = report.sizes.indexOf(6000);
  const labelOf = (row) => (row === 7000 ? -1 : row < 6000 ? low : 1 - low);
  expect(lines.findIndex((line, row) => line !== `${ROWS[row]},${labelOf(row)}`)).toBe(-1);
});

it('leaves an older output as it was when the file fails while labels are being written', async () => {
  writeFileSync(output, 'older');
  let damaged = false;
  const { status, error } = await cluster(() => {
    if (damaged || readdirSync(folder).length < 3) return;
    damaged = true;
    appendFileSync(input, '1,2\n');
  });
  expect([status, damaged]).toEqual([1, true]);
  expect(error).toContain('Line 9002 ("1,2") has 2 cells');
  expect(readdirSync(folder).sort()).toEqual(['labels.csv', 'large.csv']);
  expect(readFileSync(output, 'utf8')).toBe('older');
});
