import { hostSteps, lloydRuns, sampled } from '../../../backend/workload.ts';
import { MassifError, optionError } from '../../../data/errors.ts';
import { toCallerCoordinates } from '../../../data/frame.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import type { Points } from '../../../data/rows.ts';
import type { Input } from '../../../define/function.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, custom, integer, number } from '../../../define/options.ts';
import { cutToCount } from '../../../hierarchy/cuts.ts';
import { publicTree, type Tree } from '../../../hierarchy/tree.ts';
import { clusterSizes } from '../../../math/labels.ts';
import { Random } from '../../../math/random.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { denseRows } from './denoise.ts';
import { faceWeights, type TubeRadius, tubeWeights } from './edge-density.ts';
import { type KnotEdges, supportedEdges, voronoiWeights } from './edges.ts';
import { type Cover, coverByKnots, KNOT_SAMPLE, placeKnots } from './knots.ts';
import { linkKnots, MAX_KNOTS } from './link-knots.ts';

export interface SkeletonClustering extends Clustering {
  /** The place of each knot. */
  readonly knots: number[][];
  /** The number of points of each knot. */
  readonly knotSizes: Uint32Array;
  /** The cluster of each knot. */
  readonly knotLabels: Int32Array;
  /** Two for each row, the nearer first; −1 where there is none. */
  readonly nearestKnots: Int32Array;
  /** 1 for a row whose two knots are in different clusters. */
  readonly boundary: Uint8Array;
  /** The edges between the knots. */
  readonly edges: KnotEdges & {
    /** The weight of each edge, as the option `weight` measures it. */
    readonly weights: Float64Array;
  };
  /** Its leaves are the knots. */
  readonly tree: Tree;
}

async function readKnots({ alongside }: Input, knots: Points): Promise<PointSet> {
  try {
    return (await alongside(knots)).points;
  } catch (error) {
    if (!(error instanceof MassifError) || error.code !== 'INVALID_INPUT') throw error;
    throw optionError('knots', `cannot be used. ${error.message.replace(/\.$/, '')}`);
  }
}

/** The cover's knots for all `count` points, of which it has the given `rows`. */
function knotsOfRows({ cells, seconds }: Cover, rows: Uint32Array, count: number) {
  const leaves = new Int32Array(count).fill(-1);
  const nearestKnots = new Int32Array(2 * count).fill(-1);
  for (let i = 0; i < rows.length; i++) {
    leaves[rows[i]] = nearestKnots[2 * rows[i]] = cells.labels[i];
    nearestKnots[2 * rows[i] + 1] = seconds[i];
  }
  return { leaves, nearestKnots };
}

export const skeleton = defineMethod({
  name: 'skeleton',
  summary: 'Covers the points with many k-means centres, and merges those with the most data between them',
  citation:
    'Z. Wei and Y.-C. Chen, "Skeleton Clustering: Dimension-Free Density-Aided Clustering", arXiv:2104.10770, 2023',
  options: {
    k: integer({
      min: 1,
      help: 'Number of clusters; without it, each connected part of the skeleton is one',
    }),
    knots: custom({
      help: 'How many knots to place, by default 2√n and at least 2k; or the knots themselves',
      expects: 'a whole number, at least 1, or a list of points',
      accepts: (value): value is number | Points =>
        typeof value === 'number'
          ? Number.isInteger(value) && value >= 1
          : typeof value === 'object' && !!value,
    }),
    weight: choice(['voronoi', 'face', 'tube'], {
      default: 'voronoi',
      help: 'How the data between two knots is measured',
    }),
    linkage: choice(['average', 'single'], {
      default: 'average',
      help: `The similarity of two groups of knots: the mean weight of all their pairs, or the greatest`,
    }),
    restarts: integer({ default: 3, min: 1, help: 'Runs of k-means, of which the best gives the knots' }),
    maxIterations: integer({ default: 30, min: 0, help: 'The most iterations of one k-means run' }),
    sampleSize: integer({
      min: 1,
      help: `Rows that k-means sees; by default ${KNOT_SAMPLE.forEachKnot} for each knot, and at least ${KNOT_SAMPLE.least}`,
    }),
    minKnotSize: integer({
      default: 3,
      min: 1,
      help: 'A knot that is nearest to fewer points is dropped, unless such knots hold over a quarter of all',
    }),
    minEdgeSupport: integer({
      default: 2,
      min: 1,
      help: 'Points that must have the same two nearest knots to make an edge',
    }),
    tubeRadius: custom({
      help: `For 'tube': the cells' mean spread (the default), each cell's own, or a distance`,
      expects: `'mean', 'adaptive' or a number above 0`,
      accepts: (value): value is TubeRadius =>
        value === 'mean' ||
        value === 'adaptive' ||
        (typeof value === 'number' && value > 0 && value < Infinity),
    }),
    bandwidthRate: number({
      default: 0.2,
      min: 0,
      max: 1,
      help: `For 'face' and 'tube': the bandwidth falls with this power of the number of points`,
    }),
    denoise: number({ default: 0, min: 0, below: 1, help: 'The most isolated share of the points is noise' }),
  },
  rowFields: { nearestKnots: 'perPoint', boundary: 'perPoint' },
  workload: (points, { restarts, sampleSize }) => [
    lloydRuns(sampled(points, sampleSize ?? 200 * points.count ** 0.5), points.count ** 0.5, restarts),
    hostSteps(points, 2000),
  ],
  async run(input, options): Promise<SkeletonClustering> {
    const { engine, frame } = input;
    const { k, weight, bandwidthRate, tubeRadius = 'mean', denoise } = options;
    const total = input.points.count;
    const wanted =
      typeof options.knots === 'object'
        ? await readKnots(input, options.knots)
        : Math.min(total, options.knots ?? Math.max(Math.round(2 * Math.sqrt(total)), 2 * (k ?? 1)));
    const count = typeof wanted === 'number' ? wanted : wanted.count;
    if (count === 0) throw optionError('knots', 'has no finite row');
    if (k !== undefined && count < k)
      throw optionError('knots', `gives ${count} knots, fewer than "k", ${k}`);
    refuseAbove(`skeleton's tree of knots`, count, MAX_KNOTS, 'fewer "knots", or kMeans');

    const random = new Random(options.seed);
    const rows = await engine.stage('denoise', denoise > 0 ? 0.2 : 0, () =>
      denseRows(engine, input.points, denoise, random),
    );
    const points = rows.length < total ? selectRows(input.points, rows) : input.points;
    const placed = await engine.stage(
      'knots',
      0.55,
      () => (typeof wanted === 'number' ? placeKnots(engine, points, { ...options, count, random }) : wanted),
      2,
    );
    const cover = await engine.stage(
      'cells',
      0.1,
      () => coverByKnots(engine, points, placed, options.minKnotSize, Math.max(k ?? 2, 2)),
      2,
    );
    const { knots, cells } = cover;
    const edges = supportedEdges(cover, options.minEdgeSupport);
    const weights = await engine.stage('weights', 0.1, () => {
      if (weight === 'face') return faceWeights(engine, points, cover, edges, bandwidthRate);
      if (weight === 'tube') return tubeWeights(engine, points, cover, edges, bandwidthRate, tubeRadius);
      return voronoiWeights(edges, points.count);
    });
    const { merges, partCount } = await engine.stage('tree', 0.05, () =>
      linkKnots(engine, knots, edges, weights, options.linkage),
    );

    const { leaves, nearestKnots } = knotsOfRows(cover, rows, total);
    const { labels, clusterCount } = cutToCount({ merges, leaves }, k ?? partCount);
    const knotLabels = new Int32Array(knots.count);
    for (const row of rows) knotLabels[leaves[row]] = labels[row];
    const boundary = new Uint8Array(total).map((_, row) => {
      const second = nearestKnots[2 * row + 1];
      return Number(second >= 0 && knotLabels[second] !== labels[row]);
    });
    return {
      labels,
      clusterCount,
      knots: toCallerCoordinates(frame, knots.data),
      knotSizes: clusterSizes(cells),
      knotLabels,
      nearestKnots,
      boundary,
      edges: { ...edges, weights },
      tree: publicTree(input, merges, leaves),
      model: exemplarModel(frame, knots, knotLabels, clusterCount),
    };
  },
});
