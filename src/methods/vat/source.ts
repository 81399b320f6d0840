import type { Engine } from '../../backend/engine.ts';
import type { Preparation, Prepared } from '../../data/prepare.ts';
import { restoreRows } from '../../data/restore.ts';
import { checkK } from '../../define/method.ts';
import { type LabelSink, labelSource } from '../../define/source-labels.ts';
import type { SourceInput } from '../../define/source-method.ts';
import type { Labeler, Model } from '../../models/model.ts';
import { drawPool } from '../../stages/source-pool.ts';
import type { CutRule } from '../../stages/vat/cut.ts';
import { maximinCountOf, type SampleRule } from '../../stages/vat/sample.ts';
import { ASSESSMENT_ROWS, type Assessment, checkRules, type VatClustering } from './assessment.ts';

/** A pool holds at least this many samples, so that the Maximin groups still shape the draw from it. */
const SAMPLES_IN_POOL = 5;

/** Two passes: one keeps a pool of rows, which `fit` assesses as it would all of them, and one labels. */
export async function assessSource<M extends Model>(
  input: SourceInput,
  options: SampleRule & CutRule & Preparation & { readonly seed: number; readonly onLabels?: LabelSink },
  fit: (pool: Prepared & { readonly engine: Engine }) => Promise<Assessment & { readonly model: M }>,
  label: Labeler<M>,
): Promise<VatClustering> {
  const { engine } = input;
  checkRules(options);
  const rule = { leastRows: () => SAMPLES_IN_POOL * options.sampleSize, scoutCount: maximinCountOf(options) };
  const pool = await engine.stage('read', 0.25, () => drawPool(input, options, rule));
  checkK(options.k, pool.points.count);
  const found = await engine.stage('assess', 0.05, () => fit({ ...pool, engine }));
  const labels = await engine.stage('extend', 0.7, () =>
    labelSource(input, pool.frame, (points) => label(engine, found.model, points), options.onLabels),
  );
  return { labels, ...restoreRows(found, ASSESSMENT_ROWS, pool) };
}
