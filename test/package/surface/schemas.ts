import { applyOptions } from '../../../src/define/model-function.ts';
import type { Schema } from '../../../src/define/options.ts';
import * as massif from '../../../src/index.ts';
import { readOptions } from '../../../src/io/options.ts';
import {
  openOptions,
  placeOptions,
  snapshotOptions,
  watchOptions,
} from '../../../src/methods/stream/inc-sivat/stream.ts';
import { assignOptions, nextOptions } from '../../../src/methods/vat/traj-clusivat/new-trips.ts';
import { dendrogramOptions } from '../../../src/plot/dendrogram.ts';
import { plotOptions } from '../../../src/plot/plot.ts';
import { scatterOptions } from '../../../src/plot/scatter.ts';
import { cutOptions } from '../../../src/primitives/cut.ts';
import { tileOptions } from '../../../src/primitives/distances.ts';
import { predictOptions } from '../../../src/primitives/predict.ts';
import { saveOptions } from '../../../src/primitives/saved-model.ts';
import { mutualInfoOptions } from '../../../src/scores/normalized-mutual-info.ts';
import { centerOptions } from '../../../src/stages/peaks/centers.ts';

/** By the name of the function, or of the member, that takes them. */
const SCHEMAS = new Map<string, Schema>([
  ...Object.entries(massif).flatMap(([name, value]) =>
    'definition' in value ? [[name, value.definition.options]] : [],
  ),
  ...Object.entries({
    assign: assignOptions,
    choosePeaks: centerOptions,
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

/** For each option of `owner`, what its type leaves unsaid: its range and its default. */
export function optionNotes(owner: string): Map<string, string> {
  const notes = Object.entries(SCHEMAS.get(owner) ?? {}).map(([name, option]) => {
    const typeSaysAll = ['boolean', 'choice', 'runtime'].includes(option.kind);
    const byDefault = typeof option.default === 'number' ? option.default : JSON.stringify(option.default);
    const facts = [
      !typeSaysAll && option.expects,
      option.required && 'required',
      option.default !== undefined && `default ${byDefault}`,
    ];
    return [name, facts.filter(Boolean).join('; ')] as const;
  });
  return new Map(notes);
}
