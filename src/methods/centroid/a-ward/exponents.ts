import type { Engine } from '../../../backend/engine.ts';
import { minkowskiTotals } from '../../../backend/passes/minkowski/centers.ts';
import { optionError } from '../../../data/errors.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { choice, custom, flag, integer, type Option, type Resolved } from '../../../define/options.ts';
import { clusterMembers, clusterSizes, numberGroups } from '../../../math/labels.ts';
import { sequence } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { meanSilhouette, silhouetteWidth } from '../../../stages/scores/silhouette.ts';
import type { Exponents } from './space.ts';

const USUAL_EXPONENT = 2;
const USUAL_GRID = { p: [1.5, 2, 3], beta: [1.5, 2, 3, 5] };
/** Higher powers leave the range of the floats. */
const HIGHEST = { p: 8, beta: 16 };
const SILHOUETTE_SAMPLE = 2000;

type Name = keyof typeof HIGHEST;
type Grid = {
  /** The exponents of the distance to try. */
  readonly p?: readonly number[];
  /** The exponents of the weights to try. */
  readonly beta?: readonly number[];
};

function isExponent(name: Name, value: unknown): boolean {
  return typeof value === 'number' && value > 1 && value <= HIGHEST[name];
}

function exponentOption(name: Name, help: string): Option<number | 'auto' | undefined> {
  return custom({
    help: `${help}; ${USUAL_EXPONENT} by default, and 'auto' searches the grid`,
    expects: `a number above 1 and at most ${HIGHEST[name]}, or 'auto'`,
    accepts: (value): value is number | 'auto' => value === 'auto' || isExponent(name, value),
  });
}

function isGrid(value: unknown): value is Grid {
  const entries = Object.entries(value ?? {});
  const valid = ([name, list]: [string, unknown]): boolean =>
    (name === 'p' || name === 'beta') &&
    Array.isArray(list) &&
    list.length > 0 &&
    Array.from(list).every((entry) => isExponent(name, entry));
  return entries.length > 0 && entries.every(valid);
}

const weightedOption: Option<boolean | undefined> = {
  ...flag('Learns a weight for each cluster and column (A-Ward_pβ); on if "p" or "beta" is given'),
  default: undefined,
};

export const exponentOptions = {
  weighted: weightedOption,
  p: exponentOption('p', 'The exponent of the distance'),
  beta: exponentOption('beta', 'The exponent of the weights'),
  grid: custom({
    help: `The values that 'auto' tries; by default 1.5, 2 and 3 for p, and those and 5 for beta`,
    expects: '{ p, beta }, each a list of allowed exponents',
    accepts: isGrid,
  }),
  silhouette: choice(['manhattan', 'sqeuclidean', 'minkowski'], {
    default: 'manhattan',
    help: `The distance of the silhouette by which 'auto' chooses`,
  }),
  sampleSize: integer({ default: 20_000, min: 2, help: `How many rows 'auto' tries the grid on` }),
};
export type ExponentOptions = Resolved<typeof exponentOptions> & { seed: number };

/** The exponents to try: one pair, unless either is 'auto'. */
export function listExponents(options: ExponentOptions): Exponents[] {
  const given = (options.p ?? options.beta) !== undefined;
  if (!(options.weighted ?? given)) {
    if (given) throw optionError('weighted', 'cannot be false when "p" or "beta" is given');
    return [{ p: USUAL_EXPONENT }];
  }
  const valuesOf = (name: Name): readonly number[] => {
    const value = options[name] ?? USUAL_EXPONENT;
    return value === 'auto' ? (options.grid?.[name] ?? USUAL_GRID[name]) : [value];
  };
  return valuesOf('p').flatMap((p) => valuesOf('beta').map((beta) => ({ p, beta })));
}

/** The mean silhouette, without column weights, on a sample that depends only on the seed. */
export async function silhouetteOf(
  engine: Engine,
  all: PointSet,
  labels: Int32Array,
  p: number,
  { silhouette, seed }: ExponentOptions,
): Promise<number> {
  const { count } = all;
  const rows =
    count > SILHOUETTE_SAMPLE ? new Random(seed, 1).sample(count, SILHOUETTE_SAMPLE) : sequence(count);
  const points = selectRows(all, rows);
  const partition = numberGroups(rows.map((row) => labels[row]));
  if (silhouette === 'manhattan') return meanSilhouette(engine, { ...points, metric: silhouette }, partition);
  if (silhouette === 'sqeuclidean' || p === 2)
    return meanSilhouette(engine, points, partition, { squared: true });
  const totals = await minkowskiTotals(engine, points, clusterMembers(partition), p);
  const sizes = clusterSizes(partition);
  const add = (total: number, own: number, row: number): number =>
    total + silhouetteWidth(totals.subarray(row * sizes.length), sizes, own);
  return partition.labels.reduce(add, 0) / points.count;
}
