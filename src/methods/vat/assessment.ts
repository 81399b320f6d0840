import { prefersTree } from '../../backend/tree/layout.ts';
import { optionError } from '../../data/errors.ts';
import { refuseAbove } from '../../data/limits.ts';
import { selectRows } from '../../data/point-set.ts';
import type { Input } from '../../define/function.ts';
import type { Clustering } from '../../define/method.ts';
import { number } from '../../define/options.ts';
import { Random } from '../../math/random.ts';
import { type ExemplarModel, exemplarModel } from '../../models/exemplars.ts';
import { type CutRule, checkCutRule, cutVat } from '../../stages/vat/cut.ts';
import { type ImageRule, imageOfPoints, type VatImage } from '../../stages/vat/image.ts';
import { type VatTree, vatOfPoints } from '../../stages/vat/order.ts';
import { type MaximinSample, maximinSample, type SampleRule } from '../../stages/vat/sample.ts';

/** What the VAT methods learn from their sample. Here `order` lists rows of the input. */
export interface Assessment extends MaximinSample, VatTree, Omit<Clustering, 'labels'> {
  /** The sample's picture, in which clusters are dark blocks. */
  readonly image: VatImage;
}
export type VatClustering = Assessment & Clustering;

export const USUAL_SAMPLE_SIZE = 2000;
export const ASSESSMENT_ROWS = { sample: 'rows', maximin: 'rows', order: 'rows' } as const;

export const subsampleOption = number({
  above: 0,
  max: 1,
  help: 'Makes it siVAT+: each Maximin step sees only this share of the points, such as 0.01',
});

/** The multiply-adds of one pass over all pairs, where no tree helps. */
const MOST_PRODUCTS = 1e13;

export function checkRules(rule: CutRule & { readonly sampleSize?: number }): void {
  checkCutRule(rule);
  const { k = 1, sampleSize = Infinity } = rule;
  if (k > sampleSize)
    throw optionError('sampleSize', `is ${sampleSize}, too few for the ${k} clusters of "k"`);
}

/** siVAT: samples the points, orders the sample and cuts its tree. It takes `share` of the progress. */
export async function assess(
  { engine, points, frame }: Pick<Input, 'engine' | 'points' | 'frame'>,
  options: SampleRule & CutRule & ImageRule & { readonly seed: number },
  share: number,
): Promise<Assessment & { readonly model: ExemplarModel }> {
  const size = Math.min(points.count, options.sampleSize);
  if (!prefersTree(size, points.dims))
    refuseAbove(
      'The VAT order',
      size,
      Math.sqrt(MOST_PRODUCTS / points.dims),
      'clusivat, or a lower "sampleSize"',
    );
  const samplingShare = share * 0.5 * (1 - size / points.count);
  const drawn = await engine.stage('sample', samplingShare, () =>
    maximinSample(engine, points, options, new Random(options.seed)),
  );
  const sampled = selectRows(points, drawn.sample);
  const tree = await engine.stage('order', 0.95 * share - samplingShare, () => vatOfPoints(engine, sampled));
  const image = await engine.stage('image', 0.05 * share, () =>
    imageOfPoints(engine, tree, sampled, options),
  );
  const { labels, clusterCount } = cutVat(tree, options);
  return {
    clusterCount,
    ...drawn,
    ...tree,
    order: tree.order.map((point) => drawn.sample[point]),
    image,
    model: exemplarModel(frame, sampled, labels, clusterCount),
  };
}
