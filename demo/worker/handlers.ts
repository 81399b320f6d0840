import * as massif from 'massif';
import { runTrial } from '../../src/measure/run-trial.ts';
import type { Trial } from '../../src/measure/trials.ts';
import { exampleCalled } from '../examples/list.ts';
import type { Refinement, Settings, Values } from '../settings.ts';
import { type Dataset, generateDataset, type Rows, readDataset } from './dataset.ts';
import { cloudFile, labelsFile } from './files.ts';
import { layOut } from './layout.ts';
import { context, describeLibrary } from './library.ts';
import type { Job } from './messages.ts';
import { followsPeaks, type Labeling, type Result, refine, runMethod } from './run.ts';
import { columnShades, densityShades } from './shades.ts';

/** A row of an embedding can have thousands. */
const MOST_CELLS_SHOWN = 40;

let opened: { dataset: Dataset; places: Rows; result?: Result; labels?: Int32Array } | undefined;

function current(): NonNullable<typeof opened> {
  if (!opened) throw new Error('Open a file or an example first.');
  return opened;
}

function clustered() {
  const { result, labels, places } = current();
  if (!result || !labels) throw new Error('Cluster the points first.');
  return { result, labels, places };
}

/** All that the page can ask. The data and the last result stay here; the page gets what it draws. */
export const handlers = {
  schemas: (_: null) => describeLibrary(),

  adapter: (_: null) => context.adapter(),

  async open({ source, reading }: { source: File | string; reading: Values }, job: Job) {
    job.onProgress({ stage: 'reading', fraction: 0 });
    const dataset =
      typeof source === 'string'
        ? generateDataset(exampleCalled(source))
        : await readDataset(source, reading);
    const { places, positions, caption } = await layOut(dataset, job);
    job.onAccept(() => {
      opened = { dataset, places };
    });
    const { points, rows, columns, ...facts } = dataset;
    return {
      ...facts,
      columns: columns.map(({ name, kind }) => ({ name, kind })),
      hasGaps: !rows && positions.some(Number.isNaN),
      isFlat: places.dims < 3,
      positions,
      caption,
    };
  },

  async run(settings: Settings, job: Job) {
    const state = current();
    const { result, ground } = await runMethod(state.dataset, settings, job);
    const { labels, clusterCount, timings, warnings, tree, image } = result;
    job.onAccept(() => Object.assign(state, { result, labels }));
    const peaks = followsPeaks(result) ? result : undefined;
    const labeling: Labeling = { labels, clusterCount, centers: peaks?.centers };
    return {
      labeling,
      ground,
      timings,
      warnings,
      image,
      reason: result.choice?.reason,
      backend: result.backend === 'gpu' ? `GPU (${(await context.adapter())?.name})` : 'CPU',
      graph: peaks && { density: peaks.density, delta: peaks.delta },
      leafCount: tree?.merges && tree.merges.length / 4 + 1,
    };
  },

  /** With no refinement, it goes back to the method's own labels. */
  refine(refinement: Refinement | undefined, job: Job) {
    const started = performance.now();
    const state = current();
    const { result } = clustered();
    const { labels, clusterCount, centers }: Labeling = refinement ? refine(result, refinement) : result;
    job.onAccept(() => Object.assign(state, { labels }));
    return { labels, clusterCount, centers, milliseconds: performance.now() - started };
  },

  shades(color: string, job: Job) {
    const { dataset, places, result } = current();
    const column = dataset.columns.find(({ name }) => color === `column:${name}`);
    if (column) return columnShades(column, dataset);
    return densityShades(dataset.rows ? places : dataset.points, result?.density, job);
  },

  row: (row: number) =>
    current()
      .dataset.columns.slice(0, MOST_CELLS_SHOWN)
      .map(({ name, text }): [string, string] => [name, text(row)]),

  labelsFile: (_: null) => labelsFile(clustered().labels),

  cloudFile(colors: Uint32Array) {
    const { places, labels } = clustered();
    return cloudFile(places, colors, labels);
  },

  measure: (trial: Trial, { signal, onProgress }: Job) =>
    runTrial(massif, trial, { signal, onBackend: (stage) => onProgress({ stage, fraction: 0 }) }),
};

export type Handlers = typeof handlers;
export type Cloud = Awaited<ReturnType<Handlers['open']>>;
export type Outcome = Awaited<ReturnType<Handlers['run']>>;
