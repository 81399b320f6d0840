import type { Engine } from '../../backend/engine.ts';
import { lloyd, lloydOnHost } from '../../backend/passes/lloyd/lloyd.ts';
import type { LloydResult, LloydRules, LloydRun, Sphere } from '../../backend/passes/lloyd/problem.ts';
import { type PointSet, pointSet } from '../../data/point-set.ts';
import { columnVariances } from '../../math/cluster-statistics.ts';
import type { Partition } from '../../math/labels.ts';
import { Random } from '../../math/random.ts';
import { mean } from '../../math/statistics.ts';
import { dropEmptyCenters, moveEmptyCenters } from './empty.ts';
import { SEEDINGS, type Seeding } from './seeding.ts';
import { inertiaOf, type View } from './view.ts';

export interface KMeansSettings {
  /** 300 by default. Zero assigns the points to the starting centres. */
  readonly maxIterations?: number;
  /** Of the summed squared shifts, as a share of a column's mean variance; 1e-4 by default. */
  readonly tolerance?: number;
  readonly seeding?: Seeding;
  readonly weights?: Float64Array;
  /** The centre of an empty cell moves to a far point (the default), or stays and is dropped at the end. */
  readonly empty?: 'move' | 'stay';
  /** Hartigan's size factors in place of plain distances, but for the last assignment. Not with `weights`. */
  readonly hartigan?: boolean;
  /** For cosine and haversine points: see `sphereOf`. */
  readonly sphere?: Sphere;
  /** How many adjacent columns a run sees; all by default. */
  readonly dims?: number;
  /** Keeps even small work on the engine's backend, where it would be done sooner on the host. */
  readonly strictBackend?: boolean;
}

/** One run of a batch: seeded by `random`, unless it has `centers`. */
export interface KMeansRun {
  readonly k: number;
  readonly random: Random;
  readonly centers?: Float32Array;
  readonly firstColumn?: number;
}

/** No cluster is empty, so there may be fewer than k. */
export interface KMeansFit extends Partition {
  readonly centers: PointSet;
  /** The weighted sum of squared straight-line distances to the centres. */
  readonly inertia: number;
  readonly iterations: number;
}

export const DEFAULT_ITERATIONS = 300;
export const DEFAULT_TOLERANCE = 1e-4;
/** An iteration of fewer multiply-adds than this takes less time than a round trip to a device. */
const HOST_PRODUCTS = 2 ** 22;
/** Cells that still come out empty after this many moves differ by less than rounding. */
const MOST_MOVES = 32;
/** Restarts are batched up to this many labels. */
const BATCH_LABELS = 2 ** 23;

export function isSmallWork(products: number, { strictBackend }: KMeansSettings): boolean {
  return !strictBackend && products < HOST_PRODUCTS;
}

/** Runs Lloyd's iteration, and takes up again the runs that stopped at an empty cell. */
async function iterate(
  pass: (runs: LloydRun[], stopWhenEmpty: boolean) => Promise<LloydResult[]>,
  views: readonly View[],
  runs: readonly LloydRun[],
  moveEmpty: boolean,
): Promise<LloydResult[]> {
  const results: LloydResult[] = [];
  let open = runs.map((run, index) => ({ ...run, index }));
  for (let moves = 0; open.length > 0; moves++) {
    const moving = moveEmpty && moves < MOST_MOVES;
    const found = await pass(open, moving);
    open = open.flatMap((run, at) => {
      const { index } = run;
      const iterations = (results[index]?.iterations ?? 0) + found[at].iterations;
      results[index] = { ...found[at], iterations };
      const centers = moving && moveEmptyCenters(views[index], found[at]);
      return centers ? [{ ...run, centers, maxIterations: runs[index].maxIterations - iterations }] : [];
    });
  }
  return results;
}

/** Many runs over the same points, which a GPU advances in the same dispatches. */
export async function fitKMeansBatch(
  engine: Engine,
  points: PointSet,
  runs: readonly KMeansRun[],
  settings: KMeansSettings = {},
): Promise<KMeansFit[]> {
  const { maxIterations = DEFAULT_ITERATIONS, tolerance = DEFAULT_TOLERANCE, seeding = 'auto' } = settings;
  const { dims = points.dims, weights, hartigan, sphere } = settings;
  const onHost = isSmallWork(points.count * dims * runs.reduce((total, { k }) => total + k, 0), settings);
  const views = runs.map(({ k, random, firstColumn = 0 }) => ({
    points,
    firstColumn,
    dims,
    weights,
    k: Math.min(k, points.count),
    random,
  }));
  const unseeded = views.filter((_, index) => !runs[index].centers);
  const seeds = unseeded.length > 0 ? await SEEDINGS[seeding](engine, unseeded, onHost) : [];
  const variances = tolerance > 0 && maxIterations > 0 ? columnVariances(points, weights) : undefined;
  let seeded = 0;
  const started = views.map(({ firstColumn }, index) => ({
    centers: runs[index].centers ?? seeds[seeded++],
    firstColumn,
    maxIterations,
    tolerance: variances ? tolerance * mean(variances.subarray(firstColumn, firstColumn + dims)) : 0,
  }));
  const rules: LloydRules = { dims, weights, hartigan, sphere };
  const pass = (open: LloydRun[], stopWhenEmpty: boolean): Promise<LloydResult[]> =>
    (onHost ? lloydOnHost : lloyd)(engine, points, open, { ...rules, stopWhenEmpty });
  const results = await iterate(pass, views, started, settings.empty !== 'stay' && !hartigan);
  return results.map((result, index) => {
    const { labels, centers } = dropEmptyCenters(result, dims);
    return {
      labels,
      clusterCount: centers.length / dims,
      centers: pointSet(centers, dims, points.metric),
      inertia: inertiaOf(views[index], labels, centers),
      iterations: result.iterations,
    };
  });
}

export interface KMeansOptions extends KMeansSettings {
  readonly k: number;
  /** Starting centres, in place of seeding and restarts. */
  readonly centers?: Float32Array;
  readonly restarts?: number;
  /** Gives each restart its seed. */
  readonly random?: Random;
}

/**
 * The index of the fit of least inertia; the first of those that are equal in f32. Runs that reach one
 * partition differ by the rounding of their centres, which must not decide how the clusters are numbered.
 */
export function bestFit(fits: readonly KMeansFit[]): number {
  return fits.reduce(
    (best, { inertia }, at) => (inertia < fits[best].inertia * (1 - 2 ** -24) ? at : best),
    0,
  );
}

/** The best of the restarts. */
export async function fitKMeans(
  engine: Engine,
  points: PointSet,
  options: KMeansOptions,
): Promise<KMeansFit> {
  const { k, centers, random = new Random(0) } = options;
  const restarts = centers ? 1 : (options.restarts ?? 1);
  const size = Math.ceil(BATCH_LABELS / points.count);
  let best: KMeansFit[] = [];
  for (let first = 0; first < restarts; first += size) {
    const runs = Array.from({ length: Math.min(size, restarts - first) }, () => ({
      k,
      centers,
      random: new Random(random.word()),
    }));
    const fits = [...best, ...(await fitKMeansBatch(engine, points, runs, options))];
    best = [fits[bestFit(fits)]];
  }
  return best[0];
}
