import type { Engine } from '../../backend/engine.ts';
import { allDistances } from '../../backend/passes/all-distances.ts';
import { hostSteps, meetings } from '../../backend/workload.ts';
import { refuseAbove } from '../../data/limits.ts';
import { type PointSet, selectRows } from '../../data/point-set.ts';
import type { Input, WithCommon } from '../../define/function.ts';
import { choice, integer, type Resolved } from '../../define/options.ts';
import { defineSourceMethod } from '../../define/source-method.ts';
import { Random } from '../../math/random.ts';
import { sum } from '../../math/statistics.ts';
import { type EnsembleModel, inViews, labelByEnsemble, oneView, type Views } from '../../models/ensemble.ts';
import { sparseProjection } from '../../stages/reduce/projection.ts';
import { cutOptions, cutVat } from '../../stages/vat/cut.ts';
import { imageOfMatrix, imageOptions } from '../../stages/vat/image.ts';
import { vatOfMatrix } from '../../stages/vat/order.ts';
import { maximinCountOf, maximinCountOption, maximinSample } from '../../stages/vat/sample.ts';
import { ASSESSMENT_ROWS, type Assessment, checkRules, type VatClustering } from './assessment.ts';
import { assessSource } from './source.ts';

const schema = {
  ...cutOptions,
  dims: integer({
    formerly: 'dimension',
    default: 50,
    min: 1,
    max: 1000,
    help: 'Columns of each random projection',
  }),
  projections: integer({ default: 5, min: 1, max: 50, help: 'Projections in the ensemble' }),
  sampleSize: integer({ default: 1000, min: 1, help: 'About how many points are sampled' }),
  maximinCount: maximinCountOption,
  extension: choice(['ensemble', 'vote'], {
    default: 'ensemble',
    help: `How the other points are labelled: by the ensemble's own distance, or by a vote of the projections`,
  }),
  ...imageOptions,
};
type Options = Resolved<WithCommon<typeof schema>>;

/** The sample's matrix is held whole: 256 MiB at this size. */
const LARGEST_SAMPLE = 8192;

function columnMeans({ data, dims, count }: PointSet): Float64Array {
  const means = new Float64Array(dims);
  for (let row = 0; row < count; row++)
    for (let column = 0; column < dims; column++) means[column] += data[row * dims + column];
  return means.map((total) => total / count);
}

/** Fresh matrices of fair signs, unless the points have no more columns than a projection would. */
function drawViews(points: PointSet, views: number, dims: number, random: Random): Views {
  if (points.dims <= dims) return { views: 1 };
  const axes = new Float32Array(views * dims * points.dims);
  for (let view = 0; view < views; view++)
    axes.set(sparseProjection(random, points.dims, dims, 1).axes, view * dims * points.dims);
  return { views, axes, center: columnMeans(points) };
}

/** The sum of the views' distance matrices, each divided by its row sums and made symmetric. */
async function ensembleMatrix(engine: Engine, sampled: PointSet, views: number) {
  const { count } = sampled;
  const matrix = new Float32Array(count * count);
  const inverseSums = new Float64Array(count * views);
  for (let view = 0; view < views; view++) {
    const projected = oneView(sampled, view, views);
    const distances = await allDistances(engine, projected, projected);
    const inverses = new Float64Array(count).map((_, row) => {
      const total = sum(distances.subarray(row * count, (row + 1) * count));
      return total > 0 ? 1 / total : 0;
    });
    for (let row = 0, at = 0; row < count; row++) {
      inverseSums[row * views + view] = inverses[row];
      for (let column = 0; column < count; column++, at++)
        matrix[at] += (distances[at] * (inverses[row] + inverses[column])) / 2;
    }
  }
  return { matrix, inverseSums };
}

async function assessInViews(
  { engine, points, frame }: Pick<Input, 'engine' | 'points' | 'frame'>,
  options: Options,
  share: number,
): Promise<Assessment & { readonly model: EnsembleModel }> {
  const { dims, projections, sampleSize } = options;
  const most = Math.min(points.count, sampleSize + maximinCountOf(options));
  refuseAbove('The sample of fensivat', most, LARGEST_SAMPLE, 'a lower "sampleSize", or clusivat');
  const random = new Random(options.seed);
  const draw = async () => {
    const projected = await inViews(engine, points, drawViews(points, 1, dims, random));
    return maximinSample(engine, projected, options, random);
  };
  const drawn = await engine.stage('sample', share / 2, draw, 2);
  const sampled = selectRows(points, drawn.sample);
  const views = drawViews(sampled, projections, dims, random);
  const combine = async () => {
    const references = await inViews(engine, sampled, views);
    return { references, ...(await ensembleMatrix(engine, references, views.views)) };
  };
  const { references, matrix, inverseSums } = await engine.stage(
    'ensemble',
    share / 2,
    combine,
    views.views + 1,
  );
  const tree = vatOfMatrix(matrix);
  const partition = cutVat(tree, options);
  const rule = options.extension === 'ensemble' ? { inverseSums } : {};
  return {
    clusterCount: partition.clusterCount,
    ...drawn,
    ...tree,
    order: tree.order.map((point) => drawn.sample[point]),
    image: imageOfMatrix(tree, matrix, options),
    model: { kind: 'ensemble', frame, ...partition, ...views, references: references.data, ...rule },
  };
}

export const fensivat = defineSourceMethod({
  name: 'fensivat',
  summary: 'clusiVAT in an ensemble of random projections, for many points with many columns',
  citation:
    'P. Rathore, D. Kumar, J. C. Bezdek, S. Rajasegarar and M. Palaniswami, "A rapid hybrid clustering algorithm for large volumes of high-dimensional data", IEEE Transactions on Knowledge and Data Engineering, 2018',
  options: schema,
  rowFields: ASSESSMENT_ROWS,
  workload: (points, { sampleSize }) => [
    meetings(points, 3 * Math.min(sampleSize, points.count)),
    hostSteps(points, 2000),
  ],
  async run(input, options): Promise<VatClustering> {
    const { engine, points } = input;
    checkRules(options);
    const found = await assessInViews(input, options, 0.25);
    const labels = await engine.stage('extend', 0.75, () => labelByEnsemble(engine, found.model, points));
    return { labels, ...found };
  },
  runOnSource: (input, options) =>
    assessSource(input, options, (pool) => assessInViews(pool, options, 1), labelByEnsemble),
});
