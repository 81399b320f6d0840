import type { Engine } from '../../../backend/engine.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { hostSteps, meetings } from '../../../backend/workload.ts';
import { optionError } from '../../../data/errors.ts';
import { type Frame, SCALES } from '../../../data/frame.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { kOption, scaleOption } from '../../../define/common-options.ts';
import type { Input } from '../../../define/function.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, integer, number } from '../../../define/options.ts';
import { HALTON_BASES } from '../../../math/halton.ts';
import { clusterSizes, type Partition } from '../../../math/labels.ts';
import { toNested } from '../../../math/matrix.ts';
import { indicesWhere } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { clamp } from '../../../math/statistics.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import type { Model } from '../../../models/model.ts';
import {
  chooseCenters,
  type DecisionGraph,
  decisionGraph,
  labelFromCenters,
} from '../../../stages/peaks/centers.ts';
import { cutoffRadius, summedDensity } from '../../../stages/peaks/density.ts';
import { peakForest } from '../../../stages/peaks/peak-forest.ts';
import { type LiveProbes, probePoints } from './probes.ts';
import { REDUCTIONS, type Reduction } from './reductions.ts';

interface Probes extends DecisionGraph {
  /** Flat, in the coordinates of the embedding. */
  readonly positions: Float64Array;
  /** The points within the radius. */
  readonly counts: Uint32Array;
  /** −1 in a cluster that got no point. */
  readonly labels: Int32Array;
}

export interface ProbePeaks extends Clustering {
  /** Flat, with `dims` numbers for each row. If nothing was reduced, these are the caller's coordinates. */
  readonly embedding: Float64Array;
  /** The columns of `embedding`. */
  readonly dims: number;
  /** The position of each cluster's peak probe. */
  readonly centers: number[][];
  /** The live probes. */
  readonly probes: Probes;
  /** The share of the probes that are live. Near zero, an outlier has probably stretched the box. */
  readonly liveShare: number;
  /** For each row, its nearest live probe. */
  readonly probe: Int32Array;
  /** How far a probe saw. */
  readonly radius: number;
}

const MOST_DIMS = HALTON_BASES.length;
const USUAL_PROBES = { least: 1000, most: 16_384 };
/** The share of pairs of probes within their cut-off distance. */
const PROBE_QUANTILE = 0.02;

function embeddingDims(columns: number, reduces: boolean, given?: number): number {
  if (given !== undefined && (reduces ? given > columns : given !== columns))
    throw optionError('dims', `is ${given}, but the points have ${columns} columns`);
  if (!reduces && columns > MOST_DIMS)
    throw optionError(
      'reduce',
      `cannot be 'none' for more than ${MOST_DIMS} columns, and there are ${columns}`,
    );
  return given ?? (reduces ? Math.min(2, columns) : columns);
}

/** Density peaks among the probes. A cluster that no point falls into is dropped. */
async function clusterProbes(
  engine: Engine,
  { live, counts, nearest }: LiveProbes,
  options: { k?: number; density: 'count' | 'probes'; assign: 'parent' | 'nearestPeak'; seed: number },
): Promise<{ graph: DecisionGraph; peaks: Int32Array } & Partition> {
  const { k, seed } = options;
  const density =
    options.density === 'count'
      ? counts
      : await summedDensity(
          engine,
          live,
          'gaussian',
          await cutoffRadius(engine, live, { quantile: PROBE_QUANTILE, seed }),
        );
  const graph = decisionGraph(density, await peakForest(engine, live, density));
  const peaks = chooseCenters(graph, { k });
  const found =
    options.assign === 'parent'
      ? await labelFromCenters(engine, graph.parent, peaks)
      : (await findNeighbors(engine, selectRows(live, peaks), 1, live)).indices;
  const sizes = clusterSizes({ labels: nearest.map((probe) => found[probe]), clusterCount: peaks.length });
  let clusterCount = 0;
  const renumbered = Int32Array.from(sizes, (size) => (size > 0 ? clusterCount++ : -1));
  return {
    graph,
    peaks: peaks.filter((_, cluster) => sizes[cluster] > 0),
    labels: found.map((cluster) => renumbered[cluster]),
    clusterCount,
  };
}

function modelOf(
  { points, frame }: Input,
  reduction: Reduction,
  { live, nearest }: LiveProbes,
  { labels, clusterCount }: Partition,
): Model {
  const { encoder, landmarks } = reduction;
  if (landmarks) {
    const own = Int32Array.from(landmarks, (row) => labels[nearest[row]]);
    return exemplarModel(frame, selectRows(points, landmarks), own, clusterCount);
  }
  const labeled = indicesWhere(live.count, (probe) => labels[probe] >= 0);
  const model = exemplarModel(
    frame,
    selectRows(live, labeled),
    labels.filter((label) => label >= 0),
    clusterCount,
  );
  return encoder ? { ...model, kind: 'encoded', encoder } : model;
}

/** With a frame, the caller's coordinates; flat, since there may be millions of rows. */
function coordinatesOf({ data, dims }: PointSet, frame?: Frame): Float64Array {
  const values = new Float64Array(data);
  if (!frame) return values;
  const { origin, spread, shift } = frame;
  return values.map((value, at) => (value + origin[at % dims]) * spread[at % dims] + shift[at % dims]);
}

export const qmcPeaks = defineMethod({
  name: 'qmcPeaks',
  summary: 'Density peaks among evenly spread probes, after a reduction to few columns; for very many points',
  citation:
    'Z. Hu, X. Wei, X. Han, G. Kou, H. Zhang, X. Liu and Y. Bai, "Density Peaks Clustering Based on Feature Reduction and Quasi-Monte Carlo", Scientific Programming, 2022',
  options: {
    k: kOption,
    reduce: choice(['pca', 'ae', 'tsne', 'none'], {
      default: 'pca',
      help: 'Principal axes, an auto-encoder, t-SNE, or the columns as they are',
    }),
    dims: integer({
      min: 1,
      max: MOST_DIMS,
      help: 'Columns to reduce to; by default 2. Above 4 the probes lie too thin',
    }),
    probes: integer({
      min: 1,
      max: 2 ** 22,
      help: 'Halton points to spread; by default as many as there are points, from 1,000 to 16,384',
    }),
    radius: number({
      above: 0,
      below: Infinity,
      help: 'How far a probe sees, in the scaled and reduced units; by default the spacing of the probes',
    }),
    density: choice(['count', 'probes'], {
      default: 'count',
      help: 'The points that a probe sees, or a Gaussian sum over the live probes',
    }),
    assign: choice(['parent', 'nearestPeak'], {
      default: 'parent',
      help: 'A probe follows its nearest denser probe, or the nearest centre',
    }),
    sampleSize: integer({
      min: 2,
      help: `The most points that 'ae' trains on, 50,000 by default, or that 'tsne' maps, 5,000 by default`,
    }),
    scale: choice(SCALES, { default: 'zscore', help: scaleOption.help }),
  },
  rowFields: { embedding: 'perPoint', probe: 'perPoint' },
  workload: (points) => [meetings(points, 100, 8), hostSteps(points, 400)],
  async run(input, options): Promise<ProbePeaks> {
    const { engine, points, frame } = input;
    const { k, reduce, sampleSize, radius, seed } = options;
    const dims = embeddingDims(points.dims, reduce !== 'none', options.dims);
    const count =
      options.probes ?? Math.max(k ?? 1, clamp(points.count, USUAL_PROBES.least, USUAL_PROBES.most));
    if (k !== undefined && k > count) throw optionError('k', `is ${k}, but "probes" is only ${count}`);

    const request = { dims, sampleSize, random: new Random(seed) };
    const reduction = await engine.stage<Reduction>(
      'reduce',
      0.5,
      () => REDUCTIONS[reduce](engine, points, request),
      20,
    );
    const { embedding, standIns } = reduction;
    // An estimate of k needs two places to tell apart.
    const found = await engine.stage(
      'probes',
      0.4,
      () => probePoints(engine, embedding, { count, wanted: k ?? 2, radius }),
      2,
    );
    const probed = standIns ? { ...found, nearest: standIns.map((row) => found.nearest[row]) } : found;
    const clusters = await engine.stage('peaks', 0.1, () => clusterProbes(engine, probed, options), 2);

    const { graph, peaks, labels, clusterCount } = clusters;
    const { live, counts, nearest } = probed;
    const units = embedding === points ? frame : undefined;
    return {
      labels: nearest.map((probe) => labels[probe]),
      clusterCount,
      embedding: coordinatesOf(embedding, units),
      dims,
      centers: toNested(coordinatesOf(selectRows(live, peaks), units), dims),
      probes: { ...graph, positions: coordinatesOf(live, units), counts: new Uint32Array(counts), labels },
      liveShare: live.count / count,
      probe: nearest,
      radius: probed.radius,
      model: modelOf(input, reduction, probed, clusters),
    };
  },
});
