import type { Engine } from '../../../backend/engine.ts';
import { Keys } from '../../../backend/keys.ts';
import { keepLeast } from '../../../backend/passes/closest-pairs.ts';
import { measureCandidates, type Sweep } from '../../../backend/passes/measure-candidates.ts';
import { type PointSet, pairDistance } from '../../../data/point-set.ts';
import { clusterSizes } from '../../../math/labels.ts';
import { ascendingOrder } from '../../../math/order.ts';
import type { LocalTrees } from '../../../stages/graph/local-trees.ts';
import { reverseNeighbors } from '../../../stages/graph/neighbor-graph.ts';
import type { GroupLinks } from './group-links.ts';

/** Of the points that list a hub, only so many are met through it. */
const MOST_LISTERS = 256;

/** Lists, for a row, the points of later trees that it lists, that list it, or that share a neighbour with it. */
function pairsAcross({ labels, neighbors }: LocalTrees, rows: Uint32Array): Sweep['list'] {
  const { count, indices } = neighbors;
  const { starts, targets } = reverseNeighbors(neighbors, labels.length);
  const metBy = new Int32Array(labels.length).fill(-1);
  return (place, candidates, start) => {
    const row = rows[place];
    let end = start;
    const meet = (other: number): void => {
      if (labels[other] <= labels[row] || metBy[other] === row) return;
      metBy[other] = row;
      candidates[end++] = other;
    };
    for (let rank = -1; rank < count; rank++) {
      const shared = rank < 0 ? row : indices[row * count + rank];
      meet(shared);
      const stop = Math.min(starts[shared + 1], starts[shared] + MOST_LISTERS);
      for (let at = starts[shared]; at < stop; at++) meet(targets[at]);
    }
    return end;
  };
}

/**
 * As `closestAcross` for the links of `sharedNeighborLinks`, but among the pairs that made those links.
 * In many columns most trees are linked, so trying all their pairs would be quadratic.
 */
export async function closestNearLists(
  engine: Engine,
  points: PointSet,
  trees: LocalTrees,
  { from, to }: Pick<GroupLinks, 'from' | 'to'>,
  count: number,
): Promise<Float64Array> {
  const { labels, roots, clusterCount } = trees;
  const linksOf = Array.from({ length: clusterCount }, () => new Map<number, number>());
  for (let link = 0; link < from.length; link++) linksOf[from[link]].set(to[link], link);
  const least = new Float64Array(from.length * count).fill(Infinity);
  const converter = new Keys(points);
  const rows = ascendingOrder(Float64Array.from(labels));
  const collect: Sweep['collect'] = (place, candidates, keys, start, end) => {
    const links = linksOf[labels[rows[place]]];
    for (let at = start; at < end; at++) {
      const link = links.get(labels[candidates[at]]);
      if (link !== undefined) keepLeast(least, link * count, count, converter.toDistance(keys[at]));
    }
  };
  await measureCandidates(engine, points, [{ rows, done: 1, list: pairsAcross(trees, rows), collect }]);

  // A link with too few pairs repeats its last, or its gap would be the shorter for it.
  const sizes = clusterSizes(trees);
  for (let link = 0; link < from.length; link++) {
    const [first, pairCount] = [link * count, sizes[from[link]] * sizes[to[link]]];
    if (least[first] === Infinity) least[first] = pairDistance(points, roots[from[link]], roots[to[link]]);
    for (let at = first + 1; at < first + Math.min(count, pairCount); at++)
      if (least[at] === Infinity) least[at] = least[at - 1];
  }
  return least;
}
