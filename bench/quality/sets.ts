import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type Rows, readRows } from '../../src/data/rows.ts';
import { findColumn } from '../../src/io/features.ts';
import { readPoints } from '../../src/io/index.ts';
import { generateProblem } from './problems.ts';

export const SUITES = ['shapes', 'real', 'generated'] as const;

export interface LabeledSet {
  readonly name: string;
  readonly suite: (typeof SUITES)[number];
  readonly points: Rows;
  /** Rows labelled 'noise' are left out of the score. */
  readonly truth: readonly string[];
}

const DATASETS = new URL('../../../shared/datasets/', import.meta.url);
const SHAPE_FOLDERS = ['sipu', 'fcps', 'shapes'];
const LARGEST_SHAPE = 10_000;
const REAL =
  'iris seeds banknote ecoli segment optdigits pendigits satellite usps coil20 libras synthetic-control';
const SEEDS = Array.from({ length: 40 }, (_, index) => 2000 + index);

async function readSet(suite: LabeledSet['suite'], path: string): Promise<LabeledSet> {
  const file = fileURLToPath(new URL(path, DATASETS));
  const { data, dims, count, table } = await readPoints(file, { ignore: ['label'] });
  const labels = findColumn(table, 'label');
  const truth = Array.from({ length: count }, (_, row) => labels.text(row));
  return { name: path.replace('.csv', ''), suite, points: { data, dims, count }, truth };
}

export function generatedSet(seed: number): LabeledSet {
  const { name, rows, truth } = generateProblem(seed, 200, 4000);
  return { name, suite: 'generated', points: readRows(rows), truth };
}

/** From the fewest points to the most. */
export async function loadSets(): Promise<LabeledSet[]> {
  const shapeFiles = SHAPE_FOLDERS.flatMap((folder) =>
    readdirSync(new URL(folder, DATASETS)).map((file) => `${folder}/${file}`),
  );
  const shapes = await Promise.all(shapeFiles.map((path) => readSet('shapes', path)));
  const real = await Promise.all(REAL.split(' ').map((name) => readSet('real', `uci/${name}.csv`)));
  const small = shapes.filter(({ points }) => points.count <= LARGEST_SHAPE);
  return [...small, ...real, ...SEEDS.map(generatedSet)].sort((a, b) => a.points.count - b.points.count);
}
