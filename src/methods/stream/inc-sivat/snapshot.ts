import type { Engine } from '../../../backend/engine.ts';
import type { PointSet } from '../../../data/point-set.ts';
import type { Clustering } from '../../../define/method.ts';
import { kneeOf } from '../../../math/knee.ts';
import { clusterSizes, type Partition } from '../../../math/labels.ts';
import { exemplarModel, labelByExemplars } from '../../../models/exemplars.ts';
import { type CutRule, checkCutRule, cutAbove, cutVat, withUsualRatio } from '../../../stages/vat/cut.ts';
import { imageOfPoints, type VatImage } from '../../../stages/vat/image.ts';
import { type VatTree, vatOfPoints } from '../../../stages/vat/order.ts';
import { USUAL_CUT_RATIO, type View } from './options.ts';
import type { Sampler } from './sampler.ts';

interface SampleGroups extends Omit<Clustering, 'labels'>, Omit<VatTree, 'order'> {
  /** The number of anomalous groups, which `clusterCount` leaves out. */
  readonly anomalyGroupCount: number;
  /** The numbers of the sampled points. */
  readonly sample: Float64Array<ArrayBuffer>;
  /** The numbers of the Maximin points. */
  readonly maximin: Float64Array<ArrayBuffer>;
  /** The sampled points in VAT order. */
  readonly order: Float64Array<ArrayBuffer>;
  /** The sample's picture, in which clusters are dark blocks. */
  readonly image: VatImage;
}

interface PointGroups {
  /** For each point, its normal cluster, or −1 for an anomaly. */
  readonly labels: Int32Array<ArrayBuffer>;
  /** For each point, the number of its anomalous group, or −1. */
  readonly anomalyGroup: Int32Array<ArrayBuffer>;
}

/** The rule for `cutVat`, in which any cutRatio stands in for the knee. */
export function cutRuleOf({ k, minClusterSize, cutRatio }: View): CutRule {
  const rule = withUsualRatio(
    { k, minClusterSize, cutRatio: cutRatio === 'knee' ? USUAL_CUT_RATIO : cutRatio },
    USUAL_CUT_RATIO,
  );
  checkCutRule(rule);
  return rule;
}

function cutAtKnee(tree: VatTree): Partition {
  const heights = tree.height.slice(1).sort();
  const knee = kneeOf(heights);
  return cutAbove(tree, knee + 1 < heights.length ? (heights[knee] + heights[knee + 1]) / 2 : Infinity);
}

/** Numbers the parts that pass `test` from 0, and gives the others −1. */
function numberWhere(sizes: Uint32Array, test: (size: number) => boolean) {
  let count = 0;
  const numbers = Int32Array.from(sizes, (size) => (test(size) ? count++ : -1));
  return { numbers, count };
}

/** The image, clusters and anomalies of the sample as it stands, and the way to extend them to points. */
export async function assessSample(engine: Engine, { held, choices, frame }: Sampler, view: View) {
  const { sample, chosen, anchor } = choices;
  const sampled = held.select(sample);
  const tree = await engine.stage('order', 0.05, () => vatOfPoints(engine, sampled, sample.indexOf(anchor)));
  const image = await engine.stage('image', 0.01, () => imageOfPoints(engine, tree, sampled, view));
  const parts = view.cutRatio === 'knee' ? cutAtKnee(tree) : cutVat(tree, cutRuleOf(view));
  const sizes = clusterSizes(parts);
  const normal = numberWhere(sizes, (size) => size >= view.anomalyShare * sample.length);
  const anomalous = numberWhere(sizes, (size) => size < view.anomalyShare * sample.length);
  const sampleLabels = parts.labels.map((part) => normal.numbers[part]);

  async function extendTo(points: PointSet): Promise<PointGroups> {
    const byPart = exemplarModel(frame, sampled, parts.labels, parts.clusterCount);
    const nearest = await engine.stage('extend', 1, () => labelByExemplars(engine, byPart, points));
    return {
      labels: nearest.map((part) => normal.numbers[part]),
      anomalyGroup: nearest.map((part) => anomalous.numbers[part]),
    };
  }
  const found: SampleGroups = {
    clusterCount: normal.count,
    anomalyGroupCount: anomalous.count,
    // A stream may outlast 32-bit numbers.
    sample: Float64Array.from(sample),
    maximin: Float64Array.from(chosen),
    ...tree,
    order: Float64Array.from(tree.order, (place) => sample[place]),
    image,
    model: exemplarModel(frame, sampled, sampleLabels, normal.count),
  };
  return { found, extendTo };
}
