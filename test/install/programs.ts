// What a user writes.
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from '@uwdata/flechette';
import { blocksOf, README } from '../docs/blocks.ts';
import { lasFile, parquetFile } from '../io/samples.ts';

/** The formats that a library reads, and gzip, which the platform does. */
const SAMPLES = [
  lasFile(2, 0, [[176, 0, 0]], true),
  parquetFile(tableToIPC(tableFromArrays({ x: [0.1] }), { format: 'stream' })),
  tableToIPC(tableFromArrays({ x: [5403547.01] }), { format: 'file' }),
  gzipSync('x\n7\n'),
];
export const FIRST_VALUES = [500001.76, 0.1, 5403547.01, 7];

/** It prints one line of JSON, the same in Node and in a page. */
export const PROGRAM = {
  'src/printed.js': `export const printed = [];
export const { log } = console;
console.log = (...values) => printed.push(values.map((value) => (ArrayBuffer.isView(value) ? [...value] : value)));`,
  'src/example.js': blocksOf(README, 'js')[0],
  'src/index.js': `import { log, printed } from './printed.js';
import './example.js';
import { densityPeaks } from 'massif';
import { readPoints } from 'massif/io';
import { scatterPlot, toSvg } from 'massif/plot';

const files = ${JSON.stringify(SAMPLES.map((bytes) => [...bytes]))};
const read = await Promise.all(files.map((bytes) => readPoints(Uint8Array.from(bytes))));
const points = [0, 1, 2, 10, 11, 12].map((x) => [x, x % 2, x % 3, 0]);
const { labels } = await densityPeaks(points, { k: 2 });
const svg = await toSvg(await scatterPlot(points, labels, { title: 'Two groups' }));
const firstValues = read.map(({ data }) => data[0]);
log(JSON.stringify({ example: printed[0], firstValues, isDrawn: svg.includes('Two groups') }));`,
  'index.html':
    '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/src/index.js"></script>',
};

/** Its declarations are emitted, as a library's are: every type in them must have a name that it can reach. */
export const TYPED_PROGRAM = `import { agglomerative, cluster, createContext, cut, incSivat, kMeans, MassifError, mixedPeaks } from 'massif';
import type { ClusterResult, Context, ErrorCode, Model, Points, SivatStream, TableRows, Tree } from 'massif';
import { type FilePoints, type ReadOptions, readPoints } from 'massif/io';
import { type Plot, scatterPlot, toSvg } from 'massif/plot';

type Exactly<Actual, Wanted> = 0 extends 1 & Actual ? never : Actual extends Wanted ? true : never;
export type KMeansOptions = Parameters<typeof kMeans>[1];
export type KMeansResult = Awaited<ReturnType<typeof kMeans>>;

const reading: ReadOptions = { ignore: ['year'] };
export const file: FilePoints = await readPoints('points.csv', reading);
export const result: ClusterResult = await cluster(file, { backend: 'cpu', context: createContext() });
export const labelsAreTyped: Exactly<typeof result.labels, Int32Array> = true;
export const centersAreTyped: Exactly<KMeansResult['centers'], number[][]> = true;
export const unknownOptionsAreRefused: 'kk' extends keyof NonNullable<KMeansOptions> ? never : true = true;
export const onDevice = (device: GPUDevice): Context => createContext({ device });
export const fit = (points: Points, options: KMeansOptions): Promise<KMeansResult> => kMeans(points, options);
export const model: Model = (await mixedPeaks([['tea', 1]] satisfies TableRows)).model;
export const tree: Tree = (await agglomerative(file, { k: 2 })).tree;
export const stream: SivatStream = incSivat.open();
export const plot: Plot = await scatterPlot(file, cut(tree, { k: 3 }).labels);
export const svg: string = await toSvg(plot);
export const codeOf = (error: unknown): ErrorCode | undefined => (error instanceof MassifError ? error.code : undefined);`;
