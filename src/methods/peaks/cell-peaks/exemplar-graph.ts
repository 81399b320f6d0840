import type { Engine } from '../../../backend/engine.ts';
import { kernelSum } from '../../../backend/passes/kernel-sum.ts';
import { type PointSet, pairDistance } from '../../../data/point-set.ts';
import { ascendingOrder, indicesWhere } from '../../../math/order.ts';
import { range } from '../../../math/statistics.ts';
import { type DecisionGraph, decisionGraph } from '../../../stages/peaks/centers.ts';
import { peakForest } from '../../../stages/peaks/peak-forest.ts';

/** An exemplar with no denser one within the radius. */
interface Seeker {
  readonly row: number;
  /** The denser exemplars within twice the radius, nearest first. */
  readonly candidates: Uint32Array;
}

/** Most seekers link to one of their first few candidates, so each round tries twice as many as the last. */
const FIRST_TRIES = 4;

function midpoints(exemplars: PointSet, pairs: readonly (readonly [number, number])[]): PointSet {
  const { dims, data } = exemplars;
  const middles = new Float32Array(pairs.length * dims);
  pairs.forEach(([a, b], at) => {
    for (let column = 0; column < dims; column++)
      middles[at * dims + column] = (data[a * dims + column] + data[b * dims + column]) / 2;
  });
  return { ...exemplars, data: middles, count: pairs.length };
}

/**
 * The decision graph of the exemplars, with densities counted among all points. Two that are one to two
 * radii apart are linked if the density does not dip midway. One with no link keeps its nearest denser
 * exemplar as parent, but takes its largest distance to any as delta.
 */
export async function exemplarGraph(
  engine: Engine,
  points: PointSet,
  exemplars: PointSet,
  radius: number,
): Promise<DecisionGraph> {
  const densityAt = (queries: PointSet): Promise<Float32Array> =>
    kernelSum(engine, points, { kernel: 'closer', radius, queries });
  const density = await densityAt(exemplars);
  const { parent, delta, rank } = await peakForest(engine, exemplars, density);

  let seekers: Seeker[] = [];
  for (const row of indicesWhere(exemplars.count, (at) => delta[at] >= radius)) {
    const distances = delta.map((_, other) => pairDistance(exemplars, row, other));
    const candidates = indicesWhere(rank.length, (at) => rank[at] < rank[row] && distances[at] < 2 * radius);
    const order = ascendingOrder(Float32Array.from(candidates, (other) => distances[other]));
    seekers.push({ row, candidates: order.map((at) => candidates[at]) });
    delta[row] = range(distances)[1];
    await engine.tick(0);
  }
  for (let tried = 0; seekers.length > 0; ) {
    const upTo = 2 * tried + FIRST_TRIES;
    const pairs = seekers.flatMap(({ row, candidates }) =>
      Array.from(candidates.subarray(tried, upTo), (other) => [row, other] as const),
    );
    const midway = await densityAt(midpoints(exemplars, pairs));
    const linked = new Set<number>();
    pairs.forEach(([row, other], at) => {
      if (linked.has(row) || midway[at] < density[row]) return;
      linked.add(row);
      parent[row] = other;
      delta[row] = pairDistance(exemplars, row, other);
    });
    seekers = seekers.filter(({ row, candidates }) => !linked.has(row) && candidates.length > upTo);
    tried = upTo;
  }
  return decisionGraph(density, { parent, delta });
}
