import { hostSteps, lists, lloydRuns } from '../../../backend/workload.ts';
import { optionError } from '../../../data/errors.ts';
import { type Frame, toCallerCoordinates } from '../../../data/frame.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { selectRows } from '../../../data/point-set.ts';
import { requiredKOption } from '../../../define/common-options.ts';
import type { Input } from '../../../define/function.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, flag, integer } from '../../../define/options.ts';
import { clusterSizes } from '../../../math/labels.ts';
import { pickRows } from '../../../math/matrix.ts';
import { indicesWhere, ranksOf } from '../../../math/order.ts';
import { clamp } from '../../../math/statistics.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import {
  approximateOption,
  approximates,
  neighborLists,
  type SearchOptions,
} from '../../../stages/graph/neighbor-lists.ts';
import { callerCovariances } from '../../../stages/mixture/covariances.ts';
import { baseOption, type CoreFit, fitCore, sizeWithDistinct } from './core.ts';
import { flowRank, walkDensity } from './flow-rank.ts';
import { KERNELS } from './kernels.ts';
import { expandCosts, type Layer, layerEnds, linkLayers } from './layers.ts';

export interface CorespectClustering extends Clustering {
  /** FlowRank, from 0 to 1. */
  readonly score: Float64Array;
  /** What the walk leaves on each point; its mean is 1. */
  readonly density: Float64Array;
  /** 0 in the core. */
  readonly layer: Int32Array;
  /** Its rows, by falling score. */
  readonly core: Int32Array;
  /** Of the core's clusters, unless `base` is a function. */
  readonly centers?: number[][];
  /** With 'gmm', for each cluster: a matrix, or its diagonal. */
  readonly covariances?: number[][] | number[][][];
  /** With 'gmm': each cluster's share of the mixture. */
  readonly proportions?: Float64Array;
  /** If asked for: for each row, a cost for each cluster. */
  readonly costs?: Float32Array;
  /** If asked for: the edges from each row outside the core to rows of earlier layers. */
  readonly graph?: {
    /** The outer row of each edge. */
    readonly from: Int32Array;
    /** Its inner row. */
    readonly to: Int32Array;
    /** Its weight; those of an outer row sum to 1. */
    readonly weights: Float32Array;
  };
}

/** The paper's r and t, and half its q. */
const USUAL_NEIGHBORS = 20;
/** Approximate lists are this many times `innerNeighbors` long, so that most hold `innerNeighbors` points of earlier layers. */
const LISTED_PER_INNER = 3;
/** The most entries of one array of neighbours or of costs. */
const MOST_ENTRIES = 2 ** 28;

type Sizes = Record<'densityNeighbors' | 'ascentNeighbors' | 'innerNeighbors' | 'coreSize', number>;

/** The paper's, but for fewer than 400 points a cluster, where those would leave clusters out of the core. */
function chooseSizes(pointCount: number, k: number, given: Record<keyof Sizes, number | undefined>): Sizes {
  const usualR = clamp(Math.floor(pointCount / (4 * k)), 2, USUAL_NEIGHBORS);
  const usualCore = Math.max(Math.floor(pointCount / 10), Math.min(10 * k, Math.floor(pointCount / 2)), k);
  const densityNeighbors = Math.min(given.densityNeighbors ?? 2 * usualR, pointCount - 1);
  // Where every point lists all the others, the densities are equal and no point is better than another.
  const coreSize = Math.min(
    given.coreSize ?? (densityNeighbors < pointCount - 1 ? usualCore : pointCount),
    pointCount,
  );
  if (coreSize < k) throw optionError('coreSize', `is ${coreSize}, too few for ${k} clusters: raise it`);
  return {
    coreSize,
    densityNeighbors,
    ascentNeighbors: Math.min(given.ascentNeighbors ?? usualR, pointCount - 1),
    innerNeighbors: Math.min(
      given.innerNeighbors ?? clamp(Math.floor(coreSize / (2 * k)), 1, USUAL_NEIGHBORS),
      pointCount,
    ),
  };
}

async function rankPoints(
  { engine, points }: Input,
  { densityNeighbors, ascentNeighbors, innerNeighbors }: Sizes,
  options: SearchOptions & { steps: number },
) {
  const { steps } = options;
  const longer = Math.max(densityNeighbors, ascentNeighbors, LISTED_PER_INNER * innerNeighbors);
  const servesLayers = approximates(points, longer, options);
  const lists = await engine.stage('neighbors', 0.45, () =>
    neighborLists(
      engine,
      points,
      servesLayers ? longer : Math.max(densityNeighbors, ascentNeighbors),
      options,
    ),
  );
  return engine.stage('ranks', 0.1, async () => {
    const density = await walkDensity(engine, lists, points.count, { width: densityNeighbors, steps });
    return { density, ...flowRank(lists, density, ascentNeighbors), lists: servesLayers ? lists : undefined };
  });
}

/** Moves the core's noise to the end of the core, in place, and counts the points that are left before it. */
function demoteNoise(order: Uint32Array, noise: Uint8Array): number {
  const core = order.slice(0, noise.length);
  const clustered = core.filter((_, place) => !noise[place]);
  order.set(clustered);
  order.set(
    core.filter((_, place) => noise[place]),
    clustered.length,
  );
  return clustered.length;
}

function describeCore(frame: Frame, { centers, mixture, width }: CoreFit, chosen: Uint32Array) {
  return {
    centers: centers && toCallerCoordinates(frame, pickRows(centers, width, chosen)),
    covariances: mixture && callerCovariances(frame, mixture, chosen),
    proportions: mixture && pickRows(mixture.proportions, width, chosen),
  };
}

/** The chosen columns, with a row for each point in place of each place. */
function costsByRow(costs: Float32Array, placeOf: Uint32Array, chosen: Uint32Array): Float32Array {
  const width = costs.length / placeOf.length;
  return new Float32Array(placeOf.length * chosen.length).map(
    (_, at) => costs[placeOf[Math.floor(at / chosen.length)] * width + chosen[at % chosen.length]],
  );
}

function listEdges(layers: readonly Layer[], rowAt: Uint32Array): CorespectClustering['graph'] {
  const size = layers.reduce((total, { targets }) => total + targets.length, 0);
  const graph = { from: new Int32Array(size), to: new Int32Array(size), weights: new Float32Array(size) };
  let at = 0;
  for (const { start, count, targets, weights } of layers) {
    graph.weights.set(weights, at);
    for (let edge = 0; edge < targets.length; edge++, at++) {
      graph.from[at] = rowAt[start + Math.floor(edge / count)];
      graph.to[at] = rowAt[targets[edge]];
    }
  }
  return graph;
}

export const corespect = defineMethod({
  name: 'corespect',
  summary:
    'Clusters only the densest points around each peak, and passes their costs outwards layer by layer',
  citation:
    'C. S. Mukherjee, J. Bae and J. Zhang, "CoreSPECT: enhancing clustering algorithms via an interplay of density and geometry", preprint, 2025',
  options: {
    k: requiredKOption,
    base: baseOption,
    densityNeighbors: integer({
      formerly: 'q',
      min: 1,
      help: 'Neighbours in the walk that gives the density; 40, or fewer for small data',
    }),
    ascentNeighbors: integer({
      formerly: 'r',
      min: 1,
      help: 'Neighbours in the ascent to a peak; 20, or fewer for small data',
    }),
    innerNeighbors: integer({
      formerly: 't',
      min: 1,
      help: 'Inner neighbours of each outer point; 20, or fewer for small data',
    }),
    coreSize: integer({ min: 1, help: 'Points in the core; a tenth, or more of small data' }),
    layers: integer({ default: 10, min: 2, max: 10_000, help: 'Number of layers, the core included' }),
    steps: integer({ default: 10, min: 1, max: 10_000, help: 'Length of the walk' }),
    kernel: choice(KERNELS, {
      default: 'umap',
      help: 'How the weight of an inner neighbour falls with distance',
    }),
    restarts: integer({ default: 20, min: 1, help: `With 'kmeans': runs, of which the best is kept` }),
    covariance: choice(['full', 'diagonal'], {
      default: 'full',
      help: `With 'gmm': ellipsoids at any angle, or along the columns`,
    }),
    approximate: approximateOption,
    costs: flag('Also gives the cost of every cluster for every point'),
    graph: flag('Also gives the weighted edges between the layers'),
  },
  rowFields: { score: 'perPoint', density: 'perPoint', layer: 'perPoint', costs: 'perPoint', core: 'rows' },
  workload: (points, { k, approximate }) => [
    lists(points, { neighbors: 40, approximate }),
    lloydRuns(points, k, 2),
    hostSteps(points, 6000),
  ],
  async run(input, options): Promise<CorespectClustering> {
    const { engine, points, frame, kept } = input;
    const { k, kernel } = options;
    const sizes = chooseSizes(points.count, k, options);
    const costsPerPoint = options.costs ? k : (k * sizes.coreSize) / points.count;
    const entriesPerPoint = Math.max(
      sizes.densityNeighbors,
      sizes.ascentNeighbors,
      sizes.innerNeighbors,
      costsPerPoint,
    );
    refuseAbove('corespect', points.count, MOST_ENTRIES / entriesPerPoint, 'kMeans');

    const { density, score, order, lists } = await rankPoints(input, sizes, options);
    const coreSize = sizeWithDistinct(points, order, sizes.coreSize, k);
    const core = selectRows(points, order.subarray(0, coreSize));
    const fit = await engine.stage('core', 0.1, () => fitCore(engine, core, frame, options), 3);
    const ends = layerEnds(points.count, coreSize, options.layers);
    if (fit.noise) ends[0] = demoteNoise(order, fit.noise);
    const placeOf = ranksOf(order);
    const known = lists && { lists, order, placeOf };
    const layers = await engine.stage('layers', 0.25, () =>
      linkLayers(engine, selectRows(points, order), ends, {
        innerNeighbors: sizes.innerNeighbors,
        kernel,
        known,
      }),
    );
    const { winners, costs } = await engine.stage('labels', 0.1, () =>
      expandCosts(engine, fit, layers, options.costs),
    );

    const wins = clusterSizes({ labels: winners, clusterCount: fit.width });
    const chosen = indicesWhere(fit.width, (cluster) => wins[cluster] > 0);
    const labelOf = Array.from(wins, (_, cluster) => chosen.indexOf(cluster));
    const labels = Int32Array.from(placeOf, (place) => labelOf[winners[place]]);
    const rowAt = order.map((point) => kept[point]);
    return {
      labels,
      clusterCount: chosen.length,
      score,
      density,
      layer: Int32Array.from(placeOf, (place) => ends.findIndex((end) => place < end)),
      core: new Int32Array(order.subarray(0, ends[0])),
      ...describeCore(frame, fit, chosen),
      costs: costs && costsByRow(costs, placeOf, chosen),
      graph: options.graph ? listEdges(layers, rowAt) : undefined,
      model: exemplarModel(frame, points, labels, chosen.length),
    };
  },
});
