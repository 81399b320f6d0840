import wgsl from '../../../shaders/distance-quantile.wgsl?raw';
import wasm from '../../../wasm/distance-quantile.ts?wasm';
import { type PointSet, pairKey } from '../../data/point-set.ts';
import { bitsToFloat, floatToBits, LARGEST_FLOAT } from '../../math/float.ts';
import { Random } from '../../math/random.ts';
import { clamp } from '../../math/statistics.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import { search } from '../search/search.ts';

/** Up to this many points the quantile is exact. Above, it is that of this many rows' pairs. */
const EXACT_UP_TO = 2 ** 15;
const MAX_SAMPLED_PAIRS = 2 ** 16;
/** Standard deviations of the sample's rank that the first guess allows for. */
const GUESS_MARGIN = 4;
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

async function histogram(
  engine: Engine,
  points: PointSet,
  queries: Uint32Array | undefined,
  [low, high]: Bracket,
) {
  const maxBins = clamp(points.count * 128, 2 ** 12, 2 ** 20);
  const shift = Math.max(0, Math.ceil(Math.log2((high - low + 1) / maxBins)));
  const table = new Uint32Array(2 * (((high - low) >>> shift) + 1));
  let zeros = 0;
  let below = 0;
  await search(engine, {
    keep: { label: 'distanceQuantile', wgsl, wasm, atomicTable: true, settings: { low, high, shift } },
    references: points,
    queries,
    table,
    stateWords: 2,
    collect(states) {
      for (let at = 0; at < states.length; at += 2) {
        zeros += states[at];
        below += states[at + 1];
      }
    },
  });
  return { zeros, below, table, binWidth: 2 ** shift };
}

/**
 * The ⌈quantile × M⌉-th least of the M distances between two points. If that is zero, the same rule
 * is applied to the distances above zero; the answer is zero only if there are none.
 */
export async function distanceQuantile(
  engine: Engine,
  points: PointSet,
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

  let bracket = guessBracket(points, keys, quantile, random);
  for (;;) {
    const [low, high] = bracket;
    const { zeros, below, table, binWidth } = await histogram(engine, points, queries, bracket);
    if (zeros === pairs) return 0;
    const rank = rankAmong(pairs) > zeros ? rankAmong(pairs) - zeros : rankAmong(pairs - zeros);
    let bin = -1;
    for (let seen = below; seen < rank && ++bin < table.length / 2; )
      seen += table[2 * bin] + table[2 * bin + 1] * 2 ** 32;
    if (bin < 0) bracket = [LEAST_POSITIVE_KEY, low - 1];
    else if (bin === table.length / 2) bracket = [high + 1, GREATEST_KEY];
    else bracket = [low + bin * binWidth, Math.min(high, low + (bin + 1) * binWidth - 1)];
    if (bracket[0] >= bracket[1]) return Math.fround(keys.toDistance(bitsToFloat(bracket[1])));
  }
}
