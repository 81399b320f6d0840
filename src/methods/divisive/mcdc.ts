import type { Engine } from '../../backend/engine.ts';
import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import { hostSteps, meetings, sampled } from '../../backend/workload.ts';
import { MassifError, optionError } from '../../data/errors.ts';
import { pointSet, varyingColumns } from '../../data/point-set.ts';
import { requiredKOption } from '../../define/common-options.ts';
import { defineMethod } from '../../define/method.ts';
import { choice, integer, number } from '../../define/options.ts';
import { dot } from '../../math/matrix.ts';
import { Random } from '../../math/random.ts';
import { normalized, plus } from '../../math/vector.ts';
import { leafCovariances } from '../../stages/divisive/axes.ts';
import {
  type CutProposal,
  describeDivision,
  divideByHyperplanes,
  type HyperplaneTree,
  rootProjection,
} from '../../stages/divisive/hyperplane-tree.ts';
import { type Leaf, ownRows, sampleOf } from '../../stages/divisive/leaf.ts';
import { SORTED_POINTS } from '../../stages/divisive/line.ts';
import { type Search, survey, together } from '../../stages/divisive/survey.ts';
import { beforeFarthest } from '../../stages/divisive/two-means.ts';
import { fitKMeansBatch } from '../../stages/k-means/fit.ts';
import { alternate, ascend, varianceRatio } from './variance-ratio.ts';

export interface McdcSplit {
  /** The variance between the sides over that within them, at most 10¹². */
  readonly varianceRatio: number;
  /** How far the ratio is above chance, as a normal score; null if the leaf had too few points for its columns. */
  readonly score: number | null;
}

export interface McdcClustering extends HyperplaneTree<McdcSplit> {
  /** Each point's signed distance from the first hyperplane. */
  readonly projection: Float64Array;
}

const DEFAULT_BINS = 1024;
/** A run is a rival of the best within this ratio of its inertia, if the cosine of their directions is below this. */
const RIVAL = { inertia: 1.001, cosine: 0.99 };
/** Fisher's direction takes a factor of the covariance, whose time grows with the cube of this. */
const FISHER_DIMS = 1024;

/** The normal score of the ratio under the non-central F distribution, whose tail itself would underflow. */
function normalScore(ratio: number, count: number, dims: number): number | null {
  const upper = Math.min(count, dims + 1);
  const lower = count - dims - 1;
  if (lower <= 0) return null;
  const root = Math.cbrt((lower * ratio) / (upper + count));
  const upperVariance = (2 * (upper + 2 * count)) / (9 * (upper + count) ** 2);
  const lowerVariance = 2 / (9 * lower);
  const excess = (1 - lowerVariance) * root - (1 - upperVariance);
  return excess / Math.sqrt(upperVariance + lowerVariance * root ** 2);
}

/**
 * From one centre of the best 2-means to the other. Which of two nearly tied runs is the best is an
 * accident, and they can lead far apart, so such a rival gives a second direction.
 */
async function startingDirections(
  engine: Engine,
  leaf: Leaf,
  { seed, restarts, sampleSize }: { seed: number; restarts: number; sampleSize: number },
): Promise<Float64Array[]> {
  const { dims } = leaf.points;
  const random = new Random(seed, leaf.firstRow, leaf.rows.length);
  const sample = pointSet(ownRows(leaf, sampleOf(leaf, sampleSize, random)), dims);
  const runs = Array.from({ length: restarts }, () => ({ k: 2, random: new Random(random.word()) }));
  const fits = (await fitKMeansBatch(engine, sample, runs))
    .filter(({ clusterCount }) => clusterCount === 2)
    .sort((a, b) => a.inertia - b.inertia);
  if (fits.length === 0) return [beforeFarthest(leaf).direction];
  const [best, ...tied] = fits
    .filter(({ inertia }) => inertia <= RIVAL.inertia * fits[0].inertia)
    .map(({ centers: { data } }) => normalized(plus(new Float64Array(data.subarray(dims)), -1, data)));
  const rival = tied.find((direction) => Math.abs(dot(direction, best)) < RIVAL.cosine);
  return rival ? [best, rival] : [best];
}

export const mcdc = defineMethod({
  name: 'mcdc',
  summary:
    'Cuts each cluster along the direction with the greatest ratio of variance between to within the sides',
  citation:
    'D. Hofmeyr and N. Pavlidis, "Maximum Clusterability Divisive Clustering", IEEE Symposium Series on Computational Intelligence, 2015',
  options: {
    k: requiredKOption,
    splitOrder: choice(['f', 'size', 'ratio'], {
      default: 'f',
      help: 'The leaf to split next: that whose ratio is least likely by chance, the largest, or that of the greatest ratio',
    }),
    solver: choice(['lbfgs', 'fisher'], {
      default: 'lbfgs',
      help: `Climbs by the gradient, or by Fisher's directions, which is faster but stops sooner`,
    }),
    restarts: integer({ default: 10, min: 1, max: 200, help: 'Runs of 2-means for the starting direction' }),
    sampleSize: integer({ default: 100_000, min: 2, help: 'The most points of a leaf that those runs see' }),
    maxIterations: integer({
      default: 50,
      min: 0,
      help: 'The most steps of the climb; 0 keeps the starting direction',
    }),
    tolerance: number({
      default: 1e-5,
      min: 0,
      help: 'Ends the climb when the logarithm of the ratio gains less',
    }),
    bins: integer({
      min: 0,
      max: 2 ** 16,
      help: 'Cuts at the edges of this many bins, or with 0 anywhere; by default 0 up to 10,000 points in a leaf, else 1024',
    }),
    minClusterSize: integer({ default: 1, min: 1, help: 'The fewest points on either side of a cut' }),
  },
  rowFields: { projection: 'perPoint' },
  workload: (points, { k, sampleSize }) => [
    meetings(sampled(points, sampleSize), 30, 20 * k),
    hostSteps(points, 5000),
  ],
  async run(input, options): Promise<McdcClustering> {
    const { engine, points } = input;
    const { k, splitOrder, solver, maxIterations, minClusterSize } = options;
    if (options.bins === 1)
      throw optionError('bins', 'is 1, which leaves no edge to cut at: give 0, or at least 2');
    if (solver === 'fisher' && points.dims > FISHER_DIMS) {
      const problem = `The 'fisher' solver takes at most ${FISHER_DIMS} columns, and there are ${points.dims}`;
      throw new MassifError('TOO_LARGE', `${problem}. Use solver: 'lbfgs'.`);
    }
    const dims = varyingColumns(points).length;

    function* search(
      leaf: Leaf,
      group: Group,
      starts: Float64Array[],
      covariance?: Float64Array,
    ): Search<CutProposal<McdcSplit> | undefined> {
      const { count } = group;
      const bins = options.bins ?? (count > SORTED_POINTS ? DEFAULT_BINS : 0);
      const problem = { leaf, group, bins, minClusterSize };
      const climbs = starts.map((start) =>
        covariance ? alternate(problem, start, covariance, maxIterations) : ascend(problem, start, options),
      );
      const [best] = (yield* together(climbs))
        .flatMap((cut) => (cut ? [{ cut, ratio: varianceRatio(leaf, cut) }] : []))
        .sort((a, b) => b.ratio - a.ratio);
      if (!best) return undefined;
      const { cut, ratio } = best;
      const score = normalScore(ratio, count, dims);
      const rank = { f: score, size: count, ratio }[splitOrder];
      return {
        ...cut,
        tier: Number(rank !== null),
        priority: rank ?? count,
        details: { varianceRatio: ratio, score },
      };
    }

    const propose = async (leaves: readonly Leaf[]) => {
      const starts: Float64Array[][] = [];
      for (const leaf of leaves) starts.push(await startingDirections(engine, leaf, options));
      const covariances = solver === 'fisher' ? await leafCovariances(engine, leaves) : [];
      return survey(engine, leaves, (leaf, group, at) => search(leaf, group, starts[at], covariances[at]));
    };
    const found = describeDivision(input, await divideByHyperplanes(input, { propose }, k));
    return { ...found, projection: rootProjection(input, found.model) };
  },
});
