import source from '../../../../shaders/lloyd/weigh.wgsl?kernels';
import { floatToBits } from '../../../math/float.ts';
import type { Column } from '../../columns/column.ts';
import { reduce } from '../../columns/fold.ts';
import { filled, gather } from '../../columns/move.ts';
import { defineSteps } from '../../columns/step.ts';
import { tidied } from '../../engine.ts';
import type { PointIndex } from '../../tree/point-index.ts';
import { blockWeights } from './problem.ts';

const { clearPadding, sumWeightedColumns, sumWeightedSquares } = defineSteps(source);

const runLength = 64;

/** Points on the device, with `blockWeights` in their order. */
export interface WeightedIndex extends PointIndex {
  readonly weights: Column<Float32Array>;
}

export const weigh = tidied(
  async (engine, index: PointIndex, given: Float64Array | undefined): Promise<WeightedIndex> => {
    const { count } = index.points;
    const byRow = given && engine.upload(blockWeights(count, given));
    if (byRow && !index.nodes) return { ...index, weights: byRow };
    const weights = byRow
      ? await gather(engine, byRow, index.rows)
      : await filled(engine, Float32Array, count, floatToBits(1));
    await clearPadding(engine, weights.room, { padded: weights, count }, 1);
    return { ...index, weights };
  },
);

/** One row: each column's weighted sum of squares about its mean, and then the mass. */
export const scatterAboutMean = tidied(async (engine, { points, blocks, weights }: WeightedIndex) => {
  const { count, dims } = points;
  const values = { blocks, weights, count, dims, runLength };
  const [moments, squares] = [0, 1].map(() =>
    engine.reserve(Float32Array, Math.ceil(count / runLength), dims + 1),
  );
  const cost = 2 * runLength * dims;
  await sumWeightedColumns(engine, moments.count, { ...values, moments }, cost);
  const sums = await reduce(engine, moments, 'sum');
  await sumWeightedSquares(engine, squares.count, { ...values, moments: squares, sums }, cost);
  return reduce(engine, squares, 'sum');
});
