import { applyOptions } from '../../src/define/model-function.ts';
import type { Schema } from '../../src/define/options.ts';
import * as massif from '../../src/index.ts';
import { readOptions } from '../../src/io/options.ts';
import {
  openOptions,
  placeOptions,
  snapshotOptions,
  watchOptions,
} from '../../src/methods/stream/inc-sivat/stream.ts';
import { assignOptions, nextOptions } from '../../src/methods/vat/traj-clusivat/new-trips.ts';
import { dendrogramOptions } from '../../src/plot/dendrogram.ts';
import { plotOptions } from '../../src/plot/plot.ts';
import { scatterOptions } from '../../src/plot/scatter.ts';
import { contextOptions } from '../../src/primitives/create-context.ts';
import { cutOptions } from '../../src/primitives/cut.ts';
import { tileOptions } from '../../src/primitives/distances.ts';
import { predictOptions } from '../../src/primitives/predict.ts';
import { saveOptions } from '../../src/primitives/saved-model.ts';
import { mutualInfoOptions } from '../../src/scores/normalized-mutual-info.ts';
import { centerOptions } from '../../src/stages/peaks/centers.ts';

interface Definition {
  readonly summary: string;
  readonly citation?: string;
  readonly options: Schema;
}

export const DEFINITIONS = new Map<string, Definition>(
  Object.entries(massif).flatMap(([name, value]) =>
    'definition' in value ? [[name, value.definition]] : [],
  ),
);

/** By the name of the function, or of the member, that takes them. */
export const SCHEMAS = new Map<string, Schema>([
  ...Array.from(DEFINITIONS, ([name, { options }]) => [name, options] as const),
  ...Object.entries({
    assign: assignOptions,
    choosePeaks: centerOptions,
    createContext: contextOptions,
    cut: cutOptions,
    decisionPlot: plotOptions,
    dendrogramPlot: dendrogramOptions,
    distanceTiles: tileOptions,
    memberships: applyOptions,
    next: nextOptions,
    normalizedMutualInfo: mutualInfoOptions,
    open: openOptions,
    predict: predictOptions,
    push: watchOptions,
    ReadOptions: readOptions,
    resume: placeOptions,
    saveModel: saveOptions,
    scatterPlot: scatterOptions,
    score: applyOptions,
    snapshot: snapshotOptions,
    vatPlot: plotOptions,
  }),
]);
