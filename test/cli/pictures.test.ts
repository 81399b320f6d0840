import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { PlottedRows } from '../../src/cli/plotted-rows.ts';
import { massif, ROWS, scratchFolder, TWO_ON_CPU } from './support.ts';

const { folder, save } = scratchFolder();
const blobs = save('a&b.csv', `<x>,y,kind\n${ROWS.join('\n')}\n`);
const plot = (name: string, ...more: string[]) =>
  massif(['cluster', blobs, ...TWO_ON_CPU, '--plot', join(folder, name), ...more]);

it.each([
  ['scatter', 'k-means', '&#60;x&#62;'],
  ['scatter', 'cluster', 'component 1'],
  ['decision', 'density-peaks', 'density'],
  ['dendrogram', 'cluster', 'height'],
  ['vat', 'vat', '<image'],
])('draws the %s of %s', async (kind, method, expected) => {
  const { status, out } = await plot('picture.svg', '--plot-kind', kind, '--method', method);
  expect([status, out]).toEqual([0, expect.stringMatching(/Wrote .*picture\.svg/)]);
  const svg = readFileSync(join(folder, 'picture.svg'), 'utf8');
  expect(svg).toContain(expected);
  expect(svg).toContain(`a&#38;b.csv: ${method}`);
});

it('writes a PNG by its extension', async () => {
  await plot('picture.PNG');
  expect(readFileSync(join(folder, 'picture.PNG')).toString('latin1', 1, 4)).toBe('PNG');
});

it.each([
  ['none.jpg', [], '.svg or .png'],
  ['none.svg', ['--plot-kind', 'dendogram'], 'Did you mean dendrogram?'],
  ['none.svg', ['--plot-kind', 'vat'], '--method vat'],
  ['none.svg', ['--save-model', join(folder, 'none.svg')], 'two outputs'],
  ['nowhere/none.svg', [], 'Cannot write'],
])('leaves no %s with %j', async (name, flags, words) => {
  expect(await plot(name, ...flags)).toMatchObject({ status: 2, error: expect.stringContaining(words) });
  expect(existsSync(join(folder, name))).toBe(false);
});

it('keeps evenly spaced rows of many chunks', () => {
  const plotted = new PlottedRows();
  const [count, dims] = [1001, 1024];
  for (let chunk = 0; chunk < 5; chunk++) {
    const labels = new Int32Array(count).map((_, row) => chunk * count + row);
    const data = new Float32Array(count * dims);
    for (const [row, label] of labels.entries()) data[row * dims] = label;
    plotted.add({ data, dims, columns: Array(dims).fill('') }, labels);
  }
  const { points, labels, stride } = plotted.gather();
  expect(stride).toBe(2);
  expect(labels).toEqual(new Int32Array(2503).map((_, row) => 2 * row));
  expect(labels.map((_, row) => points.data[row * dims])).toEqual(labels);
});
