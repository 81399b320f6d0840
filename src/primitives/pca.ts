import { project } from '../backend/passes/linear/project.ts';
import { hostSteps, meetings } from '../backend/workload.ts';
import { optionError } from '../data/errors.ts';
import { toCallerCoordinates } from '../data/frame.ts';
import { weightsOption } from '../define/common-options.ts';
import { defineFunction } from '../define/function.ts';
import { integer } from '../define/options.ts';
import { toNested } from '../math/matrix.ts';
import { sum } from '../math/statistics.ts';
import { principalAxes } from '../stages/reduce/principal-axes.ts';

interface Components {
  /** The points along the components, flat and in row order. With `dims`, it serves as points. */
  readonly data: Float32Array;
  /** The number of components. */
  readonly dims: number;
  /** A unit vector for each component, by falling variance. */
  readonly components: number[][];
  /** The mean of the points, in the caller's coordinates. */
  readonly mean: number[];
  /** The variance along each component. */
  readonly explainedVariance: Float64Array<ArrayBuffer>;
  /** Each of those as a share of the total variance. */
  readonly explainedVarianceRatio: Float64Array<ArrayBuffer>;
}

/** n / (n − 1), and its like for weights. */
function sampleCorrection(count: number, weights?: Float64Array): number {
  const total = weights ? sum(weights) : count;
  const concentration = weights ? sum(weights.map((weight) => (weight / total) ** 2)) : 1 / count;
  return concentration < 1 ? 1 / (1 - concentration) : 1;
}

/** @see K. Pearson, "On lines and planes of closest fit to systems of points in space", Philosophical Magazine 2 (11), 1901 */
export const pca = defineFunction({
  name: 'pca',
  summary: 'The points along their directions of greatest variance',
  options: {
    dims: integer({ min: 1, help: 'Components to keep; by default 2, or 1 if there are no more' }),
    weights: weightsOption,
  },
  rowFields: { data: 'perPoint' },
  workload: (points) => [meetings(points, points.dims, 3), hostSteps(points, 20)],
  async run({ engine, points, frame, weights }, options): Promise<Components> {
    const most = Math.min(points.count, points.dims);
    const dims = options.dims ?? Math.min(2, most);
    if (dims > most) {
      const shape = `${points.count} points of ${points.dims} columns`;
      throw optionError('dims', `is ${dims}, but ${shape} have only ${most} components`);
    }
    const { mean, axes, variances, totalVariance } = await principalAxes(engine, points, dims, weights);
    const correction = sampleCorrection(points.count, weights);
    return {
      data: await engine.stage('project', 0.05, () => project(engine, points, axes, mean)),
      dims,
      components: toNested(axes, points.dims),
      mean: toCallerCoordinates(frame, mean)[0],
      explainedVariance: variances.map((variance) => variance * correction),
      explainedVarianceRatio: variances.map((variance) => Math.min(1, variance / totalVariance || 0)),
    };
  },
});
