import type { Column } from '../../backend/columns/column.ts';
import type { AnyPoints } from '../../backend/columns/points.ts';
import { type Engine, tidied } from '../../backend/engine.ts';
import { withLabelsRead } from '../../backend/passes/lloyd/lloyd.ts';
import type { Sphere } from '../../backend/passes/lloyd/problem.ts';
import { staysOnHost } from '../../backend/tuning.ts';
import { type PointSet, pointSet } from '../../data/point-set.ts';
import type { Partition } from '../../math/labels.ts';
import { Random } from '../../math/random.ts';
import { dropEmptyCenters } from './empty.ts';
import { iterate } from './iterate.ts';
import { SEEDINGS, type Seeding } from './seeding.ts';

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

/** A fit whose labels have stayed on the backend. */
export type ResidentFit = Omit<KMeansFit, 'labels'> & { readonly labels: Column<Int32Array> };

export const DEFAULT_ITERATIONS = 300;
export const DEFAULT_TOLERANCE = 1e-4;
/** An iteration of fewer multiply-adds than this takes less time than a round trip to a device. */
const HOST_PRODUCTS = 2 ** 22;
/** Inertias that are closer than this share of themselves may differ by a device's rounding alone. */
const EQUAL_INERTIA = 2 ** -20;
/** Restarts are batched up to this many labels. */
const BATCH_LABELS = 2 ** 23;

export function isSmallWork(
  engine: Engine,
  products: number,
  { strictBackend }: KMeansSettings = {},
): boolean {
  return !strictBackend && staysOnHost(engine, products, HOST_PRODUCTS);
}

async function fitRuns(
  engine: Engine,
  points: AnyPoints,
  runs: readonly KMeansRun[],
  settings: KMeansSettings,
): Promise<ResidentFit[]> {
  const { maxIterations = DEFAULT_ITERATIONS, tolerance = DEFAULT_TOLERANCE, seeding = 'auto' } = settings;
  const { dims = points.dims, weights, hartigan, sphere } = settings;
  const isSmall = isSmallWork(
    engine,
    points.count * dims * runs.reduce((total, { k }) => total + k, 0),
    settings,
  );
  const unseeded = runs
    .filter(({ centers }) => !centers)
    .map(({ k, random, firstColumn = 0 }) => ({
      points,
      firstColumn,
      dims,
      weights,
      k: Math.min(k, points.count),
      random,
    }));
  const seeds = unseeded.length > 0 ? await SEEDINGS[seeding](engine, unseeded, isSmall) : [];
  let seeded = 0;
  const started = runs.map(({ centers, firstColumn = 0 }) => ({
    centers: centers ?? seeds[seeded++],
    firstColumn,
    maxIterations,
    tolerance,
  }));
  const relative = tolerance > 0 && maxIterations > 0;
  const rules = {
    dims,
    weights,
    hartigan,
    sphere,
    relative,
    stopWhenEmpty: settings.empty !== 'stay' && !hartigan,
  };
  const fits: ResidentFit[] = [];
  for (const tally of await iterate(engine, points, started, rules, isSmall)) {
    const { labels, centers } = await dropEmptyCenters(engine, tally);
    const { inertia, iterations } = tally;
    const clusterCount = centers.length / dims;
    fits.push({ labels, clusterCount, centers: pointSet(centers, dims, points.metric), inertia, iterations });
  }
  return fits;
}

/** Many runs over the same points, which a GPU advances in the same dispatches. */
export function fitKMeansBatch(
  outer: Engine,
  points: AnyPoints,
  runs: readonly KMeansRun[],
  settings: KMeansSettings = {},
): Promise<KMeansFit[]> {
  return outer.tidy(async (engine) => withLabelsRead(engine, await fitRuns(engine, points, runs, settings)));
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
 * The index of the fit of least inertia; the first of those that are all but equal. Runs that reach one
 * partition differ by the rounding of their centres, which must not decide how the clusters are numbered.
 */
export function bestFit(fits: readonly Pick<KMeansFit, 'inertia'>[]): number {
  return fits.reduce(
    (best, { inertia }, at) => (inertia < fits[best].inertia * (1 - EQUAL_INERTIA) ? at : best),
    0,
  );
}

/** The best of the restarts. */
export function fitResident(outer: Engine, points: AnyPoints, options: KMeansOptions): Promise<ResidentFit> {
  const { k, centers, random = new Random(0) } = options;
  const size = Math.ceil(BATCH_LABELS / points.count);
  // Earlier batches have a scope of their own, so that only the best labels so far are kept.
  const bestOf = tidied(async (engine, count: number): Promise<ResidentFit> => {
    const last = count % size || size;
    const earlier = count > last ? [await bestOf(engine, count - last)] : [];
    const runs = Array.from({ length: last }, () => ({ k, centers, random: new Random(random.word()) }));
    const fits = [...earlier, ...(await fitRuns(engine, points, runs, options))];
    return fits[bestFit(fits)];
  });
  return bestOf(outer, centers ? 1 : (options.restarts ?? 1));
}

/** The best of the restarts, whose labels alone are read. */
export const fitKMeans = tidied(
  async (engine, points: AnyPoints, options: KMeansOptions): Promise<KMeansFit> => {
    const [fit] = await withLabelsRead(engine, [await fitResident(engine, points, options)]);
    return fit;
  },
);
