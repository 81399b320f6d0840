import wgsl from '../../../shaders/distance-quantile/distance-quantile.wgsl?raw';
import source from '../../../shaders/distance-quantile/totals.wgsl?steps';
import wasm from '../../../wasm/distance-quantile.ts?wasm';
import { type PointSet, pairKey } from '../../data/point-set.ts';
import { bitsToFloat, floatToBits, LARGEST_FLOAT } from '../../math/float.ts';
import { sequence } from '../../math/order.ts';
import { Random } from '../../math/random.ts';
import { clamp, sum } from '../../math/statistics.ts';
import type { Column } from '../columns/column.ts';
import { gather } from '../columns/move.ts';
import { type AnyPoints, isResident, rowsOnHost } from '../columns/points.ts';
import { readColumn, readColumns } from '../columns/read.ts';
import { defineSteps } from '../columns/step.ts';
import { type Engine, tidied } from '../engine.ts';
import { Keys } from '../keys.ts';
import { indexBoth } from '../search/by-rows.ts';
import { search } from '../search/search.ts';

const { addUpWide } = defineSteps(source);

/** Up to this many points the quantile is exact. Above, it is that of this many rows' pairs. */
const EXACT_UP_TO = 2 ** 15;
const MAX_SAMPLED_PAIRS = 2 ** 16;
/** Standard deviations of the sample's rank that the first guess allows for. */
const GUESS_MARGIN = 4;
/** The guess is from this many of the points that stay on a device. */
const DOWNLOADED_POINTS = 1024;
/** Bins are read in groups, and then those of one group. */
const GROUP = 1024;
const LEAST_POSITIVE_KEY = 1;
const GREATEST_KEY = floatToBits(LARGEST_FLOAT) - 1;

/** A range of keys, as their bits. */
type Bracket = readonly [low: number, high: number];

/** A range that very likely holds the quantile. A wrong guess costs a pass, never the answer. */
function guessBracket(points: PointSet, keys: Keys, quantile: number, random: Random): Bracket {
  const { count } = points;
  const sample = new Float32Array(Math.min(MAX_SAMPLED_PAIRS, 8 * count));
  for (let i = 0; i < sample.length; i++) {
    const row = random.below(count);
    sample[i] = pairKey(points, row, (row + 1 + random.below(count - 1)) % count) / keys.unit ** 2;
  }
  const positive = sample.sort().filter((key) => key > 0);
  const zeros = sample.length - positive.length;
  const at = (rank: number, side: number): number =>
    positive[Math.round(rank + side * GUESS_MARGIN * Math.sqrt(Math.max(rank + zeros, 0) + 1))];
  const rank =
    quantile * sample.length > zeros ? quantile * sample.length - zeros : quantile * positive.length;
  // Widened a little, since the kernels round otherwise than f64 does.
  const low = floatToBits((at(rank, -1) ?? 0) * 0.9999);
  const high = floatToBits((at(rank, 1) ?? Infinity) * 1.0001);
  return [Math.max(low, LEAST_POSITIVE_KEY), Math.min(high, GREATEST_KEY)];
}

/** The 64-bit sum of each group of rows. `lowWord` is that of a row's words; with `isWide` the next is its high one. */
async function groupSums(
  engine: Engine,
  values: Column,
  lowWord: number,
  isWide: boolean,
): Promise<Column<Uint32Array>> {
  const { count } = values;
  const sums = engine.reserve(Uint32Array, Math.ceil(count / GROUP), 2);
  await addUpWide(engine, sums.count, { values, sums, count, lowWord, isWide, runLength: GROUP }, 2 * GROUP);
  return sums;
}

function wideNumbers(words: Uint32Array): Float64Array {
  return new Float64Array(words.length / 2).map((_, at) => words[2 * at] + words[2 * at + 1] * 2 ** 32);
}

/** Where the running sum of `counts` reaches `rank`, or their length; and the rank within that place. */
function locate(counts: Float64Array, rank: number): [place: number, rest: number] {
  let [place, rest] = [0, rank];
  while (place < counts.length && counts[place] < rest) rest -= counts[place++];
  return [place, rest];
}

/** A narrower bracket round the key whose rank among those above zero `rankFor` gives; none if all are zero. */
const narrow = tidied(
  async (
    engine,
    points: AnyPoints,
    queries: Uint32Array | undefined,
    [low, high]: Bracket,
    rankFor: (zeros: number) => number,
  ): Promise<Bracket | undefined> => {
    const maxBins = Math.min(clamp(points.count * 128, 2 ** 12, 2 ** 20), engine.bindingWords / 2);
    const shift = Math.max(0, Math.ceil(Math.log2((high - low + 1) / maxBins)));
    const table = engine.zeros(Uint32Array, ((high - low) >>> shift) + 1, 2);
    const keep = { label: 'distanceQuantile', wgsl, wasm, settings: { low, high, shift } };
    const [index, askers] = await indexBoth(engine, {}, points, queries);
    const states = await search(engine, index, { keep, table, stateWords: 2 }, Uint32Array, askers);
    const { zeros, below, groups } = await readColumns(engine, {
      zeros: await groupSums(engine, states, 0, false),
      below: await groupSums(engine, states, 1, false),
      groups: await groupSums(engine, table, 0, true),
    });
    const rank = rankFor(sum(wideNumbers(zeros)));
    if (rank === 0) return undefined;
    if (rank <= sum(wideNumbers(below))) return [LEAST_POSITIVE_KEY, low - 1];
    const [group, rest] = locate(wideNumbers(groups), rank - sum(wideNumbers(below)));
    if (group === groups.length / 2) return [high + 1, GREATEST_KEY];
    const bins = sequence(Math.min(GROUP, table.count - group * GROUP)).map((bin) => group * GROUP + bin);
    const [bin] = locate(
      wideNumbers(await readColumn(engine, await gather(engine, table, engine.upload(bins)))),
      rest,
    );
    const first = low + bins[bin] * 2 ** shift;
    return [first, Math.min(high, first + 2 ** shift - 1)];
  },
);

/**
 * The ⌈quantile × M⌉-th least of the M distances between two points. If that is zero, the same rule
 * is applied to the distances above zero; the answer is zero only if there are none.
 */
export async function distanceQuantile(
  engine: Engine,
  points: AnyPoints,
  quantile: number,
  seed: number,
): Promise<number> {
  const { count } = points;
  if (count < 2) return 0;
  const keys = new Keys(points);
  const random = new Random(seed);
  const queries = count > EXACT_UP_TO ? random.sample(count, EXACT_UP_TO) : undefined;
  const pairs = (queries?.length ?? count) * (count - 1);
  // Each pair is met from both ends. The factor undoes rounding such as 0.07 × 100 > 7.
  const rankAmong = (total: number): number =>
    Math.min(total, 2 * Math.ceil(((quantile * total) / 2) * (1 - 1e-14)));

  const rankFor = (zeros: number): number =>
    rankAmong(pairs) > zeros ? rankAmong(pairs) - zeros : rankAmong(pairs - zeros);

  const sample = isResident(points)
    ? await rowsOnHost(engine, points, random.sample(count, DOWNLOADED_POINTS))
    : points;
  let bracket: Bracket | undefined = guessBracket(sample, keys, quantile, random);
  do bracket = await narrow(engine, points, queries, bracket, rankFor);
  while (bracket && bracket[0] < bracket[1]);
  return bracket ? Math.fround(keys.toDistance(bitsToFloat(bracket[1]))) : 0;
}
