import type { Engine } from '../../../backend/engine.ts';
import { MassifError } from '../../../data/errors.ts';
import { type Frame, toCallerCoordinates } from '../../../data/frame.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { sliceRows } from '../../../data/pieces.ts';
import { type PointSet, sampleRows } from '../../../data/point-set.ts';
import type { Prepared } from '../../../data/prepare.ts';
import type { Clustering } from '../../../define/method.ts';
import { columnVariances } from '../../../math/cluster-statistics.ts';
import { clusterSizes, numberGroups } from '../../../math/labels.ts';
import { Random } from '../../../math/random.ts';
import { mean, orderStatistic, range } from '../../../math/statistics.ts';
import {
  type EllipsoidModel,
  labelNearest,
  type Nearest,
  nearestEllipsoids,
  type OutlierScores,
} from '../../../models/ellipsoids.ts';
import { projectPoints } from '../../../stages/reduce/projection.ts';
import { clustersOfAtLeast, type Density, denseClusters } from './density.ts';
import { mergeShapes } from './merge.ts';
import { Miniclusters } from './miniclusters.ts';
import { type Options, sampleSizeOf } from './options.ts';
import { ellipsoidsOf, type Shape, shapeOfAll, shapesOf } from './shape.ts';
import { tuneDensity } from './tuning.ts';

interface MiniclusterReport {
  /** In the caller's coordinates. */
  readonly center: number[];
  /** The points that it took. */
  readonly count: number;
  /** The cluster that it is part of. */
  readonly owner: number;
}

export interface SdcorFit extends Omit<Clustering, 'labels'>, Density, OutlierScores {
  /** The centre of each cluster, in the caller's coordinates. */
  readonly centers: number[][];
  /** For each cluster, the directions that the score uses, in scaled units. */
  readonly axes: number[][][];
  /** For each cluster, the variance along each of its `axes`. */
  readonly variances: number[][];
  /** The parts that the clusters were merged from. */
  readonly miniclusters: MiniclusterReport[];
  /** The points that no minicluster took. */
  readonly retainedCount: number;
  /** What `predict` and `sdcor.score` need, and what `saveModel` stores. */
  readonly model: EllipsoidModel;
}

export interface Data {
  /** All points, or a uniform sample of them. Its `rowCount` is that of all. */
  readonly pool: Prepared;
  /** The columns that are not constant. */
  readonly columns: Uint32Array;
  /** A pass over all points, in pieces of any size. */
  eachPiece(visit: (points: PointSet) => Promise<void>): Promise<void>;
}

/** As a share of the sample's mean variance. */
const LEAST_VARIANCE = 1e-6;
/** Every update solves an eigenproblem of this side on the host. */
const MOST_COLUMNS = 512;
/** Multiply-adds: of a pass with one minicluster, and of DBSCAN on the sample where no tree helps. */
const MOST_PRODUCTS = 1e13;

export function checkSize(rowCount: number, dims: number, options: Options): void {
  if (dims > MOST_COLUMNS) {
    const problem = `sdcor takes at most ${MOST_COLUMNS} columns, and there are ${dims}`;
    throw new MassifError('TOO_LARGE', `${problem}. Use pca or randomProjection first, or fensivat.`);
  }
  refuseAbove('sdcor', rowCount, MOST_PRODUCTS / dims ** 2, 'pca first, or clusivat');
  const size = sampleSizeOf(options, rowCount, dims);
  refuseAbove(
    'The sample of sdcor',
    size,
    Math.sqrt(MOST_PRODUCTS / dims),
    'a lower "sampleSize", or dbscan',
  );
}

/** Finds the clusters on a sample, and grows them chunk by chunk. */
async function grow(engine: Engine, { pool, columns, eachPiece }: Data, options: Options) {
  const { rowCount } = pool;
  const dims = columns.length;
  const narrow = async (points: PointSet): Promise<PointSet> =>
    dims === points.dims
      ? points
      : projectPoints(engine, points, { dims, columns, axes: new Float32Array(0) });
  const random = new Random(options.seed);
  const sample = await narrow(sampleRows(pool.points, sampleSizeOf(options, rowCount, dims), random));
  const variance = mean(columnVariances(sample)) || mean(columnVariances(pool.points)) || 1;
  const rule = {
    ...options,
    leastVariance: LEAST_VARIANCE * variance,
    sampleRate: sample.count / rowCount,
    random,
  };

  const density = await engine.stage('tuning', options.tuning === 'pso' ? 0.3 : 0.05, () =>
    tuneDensity(engine, sample, { rowCount, rule, random }, options),
  );
  const founders = await engine.stage('sample', 0.05, async () => {
    const found = await denseClusters(engine, sample, density);
    const least = Math.max(dims + 1, options.minClusterRatio * range(clusterSizes(found))[1] || 0);
    const shapes = await shapesOf(engine, sample, clustersOfAtLeast(least, found), rule);
    return shapes.length > 0 ? shapes : [await shapeOfAll(engine, sample, rule)];
  });

  const model = new Miniclusters(engine, founders, {
    ...rule,
    density: { ...density, radius: options.radiusRatio * density.radius },
  });
  const chunkSize = Math.ceil(rowCount / options.chunks);
  let filled = 0;
  const take = async (points: PointSet): Promise<void> => {
    for (let first = 0; first < points.count; ) {
      const part = await narrow(sliceRows(points, first, first + chunkSize - filled));
      first += part.count;
      filled = (filled + part.count) % chunkSize;
      await engine.stage(
        'chunk',
        part.count / points.count,
        async () => {
          await model.offer(part);
          if (filled === 0) await model.settle();
        },
        10,
      );
    }
  };
  await engine.stage('chunks', options.tuning === 'pso' ? 0.3 : 0.55, async () => {
    await eachPiece(take);
    if (filled > 0) await model.settle();
  });

  const shapes: Shape[] = [];
  for (const owner of founders.keys()) {
    const parts = model.shapes.filter((_, index) => model.owners[index] === owner);
    shapes.push(
      await engine.stage('merge', 0.02 / founders.length, () => mergeShapes(engine, parts, rule), 3),
    );
  }
  return { shapes, density, model };
}

/** The way back from the varying columns to all. */
function widening({ pool, columns }: Data) {
  const widen = <Row extends Float32Array | Float64Array>(row: Row, rest: Row): Row => {
    columns.forEach((column, at) => {
      rest[column] = row[at];
    });
    return rest;
  };
  const { data, dims } = pool.points;
  return (shape: Shape): Shape => ({
    ...shape,
    center: widen(shape.center, data.slice(0, dims)),
    axes: shape.axes.map((axis) => widen(axis, new Float64Array(dims))),
  });
}

/** Numbers the shapes that keep a point of the pool, once `contamination` has had its share. */
function modelOf(
  frame: Frame,
  shapes: Shape[],
  { nearest, scores }: Nearest,
  contamination?: number,
): EllipsoidModel {
  const outliers = Math.round((contamination ?? 0) * scores.length);
  const reach = contamination ? orderStatistic(scores, Math.max(0, scores.length - 1 - outliers)) : undefined;
  const winners = new Int32Array(shapes.length).fill(-1);
  nearest.forEach((shape, row) => {
    if (scores[row] <= (reach ?? Infinity)) winners[shape] = shape;
  });
  return { kind: 'ellipsoids', frame, ...ellipsoidsOf(shapes), ...numberGroups(winners), reach };
}

/** The fit, with the labels and scores of the pool. */
export async function fitSdcor(engine: Engine, given: Data, options: Options): Promise<SdcorFit> {
  const { frame, points, rowCount } = given.pool;
  // Points that are all alike are one flat cluster in any column.
  const data = given.columns.length > 0 ? given : { ...given, columns: Uint32Array.of(0) };
  if (rowCount <= given.columns.length)
    engine.warn('With no more rows than columns, the scores mean little. Use pca or randomProjection first.');
  const grown = await grow(engine, data, options);
  const widen = widening(data);
  const shapes = grown.shapes.map(widen);
  const found = await engine.stage('scores', 0.1, () =>
    nearestEllipsoids(engine, ellipsoidsOf(shapes), points),
  );
  const model = modelOf(frame, shapes, found, options.contamination);
  const clusters = shapes.filter((_, index) => model.labels[index] >= 0);
  const centerOf = ({ center }: Shape): number[] => toCallerCoordinates(frame, center)[0];
  return {
    ...labelNearest(model, found),
    clusterCount: model.clusterCount,
    centers: clusters.map(centerOf),
    axes: clusters.map(({ axes, usedAxes }) => axes.slice(0, usedAxes).map((axis) => Array.from(axis))),
    variances: clusters.map(({ variances, usedAxes }) => Array.from(variances.subarray(0, usedAxes))),
    miniclusters: grown.model.shapes.map((shape, index) => ({
      center: centerOf(widen(shape)),
      count: shape.count,
      owner: model.labels[grown.model.owners[index]],
    })),
    ...grown.density,
    retainedCount: grown.model.retainedCount,
    model,
  };
}
