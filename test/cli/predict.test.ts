import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { massif, ROWS, scratchFolder, TWO_ON_CPU } from './support.ts';

const { folder, save } = scratchFolder();
const [model, out] = [join(folder, 'model.massif'), join(folder, 'out.csv')];
const writtenLabels = () =>
  readFileSync(out, 'utf8')
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => Number(line.split(',').at(-1)));

async function fit(text: string, ...flags: string[]): Promise<number[]> {
  const args = [
    'cluster',
    save('old.csv', text),
    ...TWO_ON_CPU,
    '--save-model',
    model,
    '--out',
    out,
    ...flags,
  ];
  expect(await massif(args)).toMatchObject({ status: 0, out: expect.stringContaining('model.massif') });
  return writtenLabels();
}

async function predicted(text: string, ...flags: string[]): Promise<number[]> {
  const args = ['predict', model, save('new.csv', text), '--backend', 'cpu', '--out', out, ...flags];
  expect(await massif(args)).toMatchObject({ status: 0, error: '' });
  return writtenLabels();
}

it('finds the columns by name, and scales them as the fit did', async () => {
  const text = 'age,income\n20,9000\n21,9100\n22,9050\n60,1000\n61,1100\n62,1050\n';
  const [young, , , old] = await fit(text, '--method', 'k-means', '--set', 'scale=zscore');
  expect(await predicted('note,Income,extra,age\na,4000,7,20\nb,6000,8,62\nc,,9,30\n')).toEqual([
    young,
    old,
    -1,
  ]);
  expect(await predicted('age,income\n4000,20\n', '--columns', 'income,age')).toEqual([young]);
});

it('knows categories, however their numbers are spelled', async () => {
  const rows = Array.from({ length: 40 }, (_, row) => (row < 20 ? `${row % 5},red,1` : `${row % 5},blue,2`));
  const labels = await fit(
    `size,color,zone\n${rows.join('\n')}\n`,
    '--method',
    'mixed-peaks',
    '--categories',
    'zone',
  );
  expect(labels[0]).not.toBe(labels[39]);
  expect(await predicted('zone,color,size\n2.0,green,1\n01,green,1\n7,blue,2\n')).toEqual([
    labels[39],
    labels[0],
    labels[39],
  ]);
});

it('labels tracks that have names', async () => {
  const log = (names: string[]) =>
    `track,lon,lat\n${names.flatMap((name, track) => Array.from({ length: 8 }, (_, fix) => `${name},${10 + fix / 1000},${50 + (track % 2)}\n`)).join('')}`;
  const labels = await fit(log(['a', 'b', 'c', 'd']), '--method', 'traj-clusivat');
  expect(labels[0]).not.toBe(labels[8]);
  expect(await predicted(log(['p', 'q']))).toEqual(labels.slice(0, 16));
});

it('names what is wrong with the model or the file', async () => {
  await fit(`x,y,kind\n${ROWS.join('\n')}\n`, '--truth', 'kind');
  const other = save('other.csv', 'x,height\n1,2\n');
  const cut = save('cut.massif', readFileSync(model).subarray(0, 100));
  for (const [args, status, words] of [
    [[model, other], 2, 'no column "y"'],
    [[other, model], 1, 'other.csv: This is not a Massif model'],
    [[cut, other], 1, 'cut.massif: The model file is damaged'],
    [[model], 2, 'a model and a file'],
    [[model, other, '--ignore', 'x'], 2, 'needs column "x"'],
    [[model, other, '--out', model], 2, 'never replaced'],
  ]) {
    expect(await massif(['predict', ...args])).toMatchObject({
      status,
      error: expect.stringContaining(words),
    });
  }
});
