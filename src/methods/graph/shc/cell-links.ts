import type { Engine } from '../../../backend/engine.ts';
import { crossQuantiles, MAX_GROUP_SIZE } from '../../../backend/passes/cross-quantiles.ts';
import { type PointSet, pairKey } from '../../../data/point-set.ts';
import { clusterMembers } from '../../../math/labels.ts';
import { ascendingOrder, indicesWhere } from '../../../math/order.ts';
import type { Random } from '../../../math/random.ts';
import type { KMeansFit } from '../../../stages/k-means/fit.ts';

/** Pairs of cells, flat, the most alike first. */
export type CellLinks = Uint32Array;

/** A cell is compared with this many others. */
const NEAREST_CELLS = 10;

/** The cells at the ends of each edge of the points' spanning tree: single linkage needs no other pairs. */
export function linksByLeast(tree: { from: Int32Array; to: Int32Array }, { labels }: KMeansFit): CellLinks {
  const links = new Uint32Array(2 * tree.from.length);
  for (let edge = 0; edge < tree.from.length; edge++) {
    links[2 * edge] = labels[tree.from[edge]];
    links[2 * edge + 1] = labels[tree.to[edge]];
  }
  return links;
}

/** Each centre's nearest others, and its parent in Prim's tree. Far less work than one round of k-means. */
function surveyCenters(centers: PointSet) {
  const { count } = centers;
  const width = Math.min(NEAREST_CELLS, count - 1);
  const nearest = new Uint32Array(count * width);
  const nearestKeys = new Float64Array(count * width).fill(Infinity);
  const list = (center: number, other: number, key: number): void => {
    let at = (center + 1) * width - 1;
    if (key >= nearestKeys[at]) return;
    for (; at > center * width && key < nearestKeys[at - 1]; at--) {
      nearestKeys[at] = nearestKeys[at - 1];
      nearest[at] = nearest[at - 1];
    }
    nearestKeys[at] = key;
    nearest[at] = other;
  };
  const parents = new Uint32Array(count);
  const gaps = new Float64Array(count).fill(Infinity);
  const outside = indicesWhere(count, (center) => center > 0);
  for (let left = count - 1, newest = 0; left > 0; left--) {
    let next = 0;
    for (let at = 0; at < left; at++) {
      const center = outside[at];
      const key = pairKey(centers, newest, center);
      list(newest, center, key);
      list(center, newest, key);
      if (key < gaps[center]) {
        gaps[center] = key;
        parents[center] = newest;
      }
      if (gaps[center] < gaps[outside[next]]) next = at;
    }
    newest = outside[next];
    outside.copyWithin(next, next + 1, left);
  }
  return { width, nearest, parents };
}

/** Pairs of cells with near centres, which connect all cells: flat, each once, the lowest first. */
function candidatePairs(centers: PointSet): Uint32Array {
  const { count } = centers;
  const { width, nearest, parents } = surveyCenters(centers);
  const codes = new Set<number>();
  const add = (a: number, b: number): unknown => codes.add(Math.min(a, b) * count + Math.max(a, b));
  for (let at = 0; at < nearest.length; at++) add(Math.floor(at / width), nearest[at]);
  // Even where the lists connect all cells, they may do so only by way of an outlier.
  for (let center = 1; center < count; center++) add(center, parents[center]);
  const sorted = Uint32Array.from(codes).sort();
  return new Uint32Array(2 * sorted.length).map((_, at) =>
    at % 2 ? sorted[at >> 1] % count : Math.floor(sorted[at >> 1] / count),
  );
}

/** For each fit, its near cells in order of the `percentile` of the distances between their points. */
export async function linksByPercentile(
  engine: Engine,
  points: PointSet,
  fits: readonly KMeansFit[],
  randoms: readonly Random[],
  percentile: number,
): Promise<CellLinks[]> {
  const groupings = fits.map((fit, member) => ({
    // A few random points stand for a large cell.
    groups: clusterMembers(fit).map((rows) =>
      rows.length > MAX_GROUP_SIZE
        ? randoms[member].sample(rows.length, MAX_GROUP_SIZE).map((at) => rows[at])
        : rows,
    ),
    pairs: candidatePairs(fit.centers),
  }));
  const quantiles = await crossQuantiles(engine, points, groupings, percentile);
  return groupings.map(({ pairs }, member) => {
    const order = ascendingOrder(quantiles[member]);
    return pairs.map((_, at) => pairs[2 * order[at >> 1] + (at % 2)]);
  });
}
