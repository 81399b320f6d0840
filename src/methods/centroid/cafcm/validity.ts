import type { Engine } from '../../../backend/engine.ts';
import { softMoments } from '../../../backend/passes/linear/soft-moments.ts';
import { type PointSet, pairKey, pointSet } from '../../../data/point-set.ts';
import { rowsOf } from '../../../math/matrix.ts';
import { range, sum } from '../../../math/statistics.ts';
import { ballotsOf } from '../../../models/votes.ts';
import type { FuzzyFit } from '../../../stages/mixture/fuzzy.ts';

/** Scores a fuzzy partition that has at least two centres. */
type Validity = (engine: Engine, points: PointSet, fit: FuzzyFit, count: number) => Promise<number>;

/** For each centre, its squared distances to the others. */
function separations({ centers }: FuzzyFit, dims: number): number[][] {
  const set = pointSet(centers, dims);
  const all = Array.from({ length: set.count }, (_, center) => center);
  return all.map((center) =>
    all.filter((other) => other !== center).map((other) => pairKey(set, center, other)),
  );
}

/** For each centre, the sum of membership^fuzziness × distance². */
async function compactness(engine: Engine, points: PointSet, fit: FuzzyFit): Promise<number[]> {
  const { weights, means, covariances } = await softMoments(engine, points, fit, { covariance: 'diagonal' });
  const squares = covariances.map((variance, at) => variance + (means[at] - fit.centers[at]) ** 2);
  return rowsOf(squares, points.dims).map((row, center) => weights[center] * sum(row));
}

function ratio(spread: number, separation: number): number {
  return separation > 0 ? spread / separation : Infinity;
}

const VALIDITY = {
  async peb(engine, points, fit, count) {
    let entropy = 0;
    for (const share of await ballotsOf(engine, points, fit))
      if (share > 0) entropy -= share * Math.log(share);
    return entropy / (points.count * Math.log(count));
  },
  async pcr(engine, points, fit, count) {
    let squares = 0;
    for (const share of await ballotsOf(engine, points, fit)) squares += share * share;
    return ((count * squares) / points.count - 1) / (count - 1);
  },
  async xb(engine, points, fit) {
    const [nearest] = range(separations(fit, points.dims).flat());
    return ratio(sum(await compactness(engine, points, fit)), points.count * nearest);
  },
  async sc(engine, points, fit, count) {
    const sizes = new Float64Array(count);
    (await ballotsOf(engine, points, fit)).forEach((share, at) => {
      sizes[at % count] += share;
    });
    const apart = separations(fit, points.dims);
    const spreads = await compactness(engine, points, fit);
    return sum(spreads.map((spread, center) => ratio(spread, sizes[center] * sum(apart[center]))));
  },
} satisfies Record<string, Validity>;

export type IndexName = keyof typeof VALIDITY;

/** The index, and a cost that is lower for a better partition. One centre has no index, and comes last. */
export async function judge(engine: Engine, points: PointSet, fit: FuzzyFit, name: IndexName) {
  const clusterCount = fit.centers.length / points.dims;
  if (clusterCount === 1) return { clusterCount, index: 0, cost: Infinity };
  const index = await VALIDITY[name](engine, points, fit, clusterCount);
  return { clusterCount, index, cost: name === 'pcr' ? -index : index };
}
