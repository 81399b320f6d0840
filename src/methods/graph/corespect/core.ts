import type { Engine } from '../../../backend/engine.ts';
import { allDistances } from '../../../backend/passes/all-distances.ts';
import { softAssign } from '../../../backend/passes/linear/soft-assign.ts';
import { firstCopies } from '../../../data/copies.ts';
import { describeValue, optionError } from '../../../data/errors.ts';
import { type Frame, toCallerCoordinates } from '../../../data/frame.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { isNumberList } from '../../../data/rows.ts';
import { choice, type Option } from '../../../define/options.ts';
import { Random } from '../../../math/random.ts';
import { asComponents } from '../../../models/gaussians.ts';
import { fitKMeans } from '../../../stages/k-means/fit.ts';
import type { Mixture } from '../../../stages/mixture/estimate.ts';
import { fitMixture } from '../../../stages/mixture/fit.ts';
import type { Costs } from './layers.ts';

/** A label for each core point, −1 for noise; or for each a list of costs, one for each cluster. */
type Answer = ArrayLike<number> | readonly ArrayLike<number>[];
export type Base = 'kmeans' | 'gmm' | ((core: number[][], k: number) => Answer | Promise<Answer>);

const namedBase = choice(['kmeans', 'gmm'], { default: 'kmeans', help: 'What clusters the core' });
export const baseOption: Option<Base> = {
  ...namedBase,
  expects: `${namedBase.expects}, or a function`,
  accepts: (value) => typeof value === 'function' || namedBase.accepts(value),
};

export interface CoreSettings {
  readonly base: Base;
  readonly k: number;
  readonly covariance: 'full' | 'diagonal';
  readonly restarts: number;
  readonly seed: number;
}

/** The costs have no rows for the points that are `noise`. */
export interface CoreFit extends Costs {
  readonly centers?: Float32Array;
  readonly mixture?: Mixture;
  readonly noise?: Uint8Array;
}

/** The least size from `wanted` up at which the start of `order` has k distinct points, or all there are. */
export function sizeWithDistinct(points: PointSet, order: Uint32Array, wanted: number, k: number): number {
  const first = firstCopies(points);
  const seen = new Set<number>();
  let size = wanted;
  for (let place = 0; place < order.length && seen.size < k; place++) {
    if (!seen.has(first[order[place]])) size = Math.max(size, place + 1);
    seen.add(first[order[place]]);
  }
  return size;
}

function costsOfLabels(given: ArrayLike<number>, k: number): CoreFit {
  const labels = Array.from(given);
  const bad = labels.findIndex((label) => !Number.isInteger(label) || label < -1 || label >= k);
  if (bad >= 0)
    throw optionError(
      'base',
      `gave core point ${bad} the label ${labels[bad]}: give one from −1 to ${k - 1}`,
    );
  const clustered = labels.filter((label) => label >= 0);
  if (clustered.length === 0) throw optionError('base', 'called every core point noise: label at least one');
  const values = new Float32Array(clustered.length * k);
  for (const [place, label] of clustered.entries()) values[place * k + label] = -1;
  return { values, width: k, noise: Uint8Array.from(labels, (label) => Number(label < 0)) };
}

function readAnswer(answer: unknown, coreSize: number, k: number): CoreFit {
  if (isNumberList(answer) && answer.length === coreSize) return costsOfLabels(answer, k);
  if (!Array.isArray(answer) || answer.length !== coreSize) {
    const wanted = `a label or a list of costs for each of the ${coreSize} core points`;
    throw optionError('base', `must return ${wanted}, not ${describeValue(answer)}`);
  }
  const values = new Float32Array(coreSize * k);
  for (const [place, row] of answer.entries()) {
    const costs = isNumberList(row) ? Float32Array.from(row) : [];
    if (costs.length !== k || !costs.every(Number.isFinite))
      throw optionError('base', `gave core point ${place} ${describeValue(row)}: give ${k} finite costs`);
    values.set(costs, place * k);
  }
  return { values, width: k };
}

/** Clusters the core, and gives each of its points a cost for each cluster. */
export async function fitCore(
  engine: Engine,
  core: PointSet,
  frame: Frame,
  { base, k, covariance, restarts, seed }: CoreSettings,
): Promise<CoreFit> {
  const random = new Random(seed);
  if (base === 'kmeans') {
    const { centers } = await fitKMeans(engine, core, { k, restarts, random });
    return { values: await allDistances(engine, core, centers), width: centers.count, centers: centers.data };
  }
  if (base === 'gmm') {
    const mixture = await fitMixture(engine, core, { k, covariance, random });
    if (!mixture.converged)
      engine.warn(`The core's mixture had not settled after ${mixture.iterations} rounds.`);
    const { memberships = new Float32Array() } = await softAssign(engine, core, asComponents(mixture), true);
    const values = memberships.map((share) => -share);
    return { values, width: mixture.proportions.length, centers: mixture.centers, mixture };
  }
  return readAnswer(await base(toCallerCoordinates(frame, core.data), k), core.count, k);
}
