import { mergesOfEdges } from '../../../hierarchy/tree.ts';
import type { Group, Prototype, WeightedSpace } from './space.ts';

export type WeightedGroup = Group & Prototype;

/** Added to the dispersions while merging, as in the authors' code. */
const MERGE_GUARD = 1e-4;

/**
 * Ward's merging, down to one cluster; also gives the groups that there are when `k` are left. A merged
 * group gets new weights, so costs can fall, and neither a recurrence nor a chain of neighbours applies.
 */
export async function mergeGroups(
  space: WeightedSpace,
  initial: readonly Group[],
  k: number,
): Promise<{ merges: Float64Array; chosen: WeightedGroup[] }> {
  const weighed = (group: Group): WeightedGroup => ({
    ...group,
    weights: space.weigh(group.dispersions, MERGE_GUARD),
  });
  const groups = initial.map(weighed);
  const count = groups.length;
  let open = groups.map((_, slot) => slot);
  // Row a has the costs of merging with each b above a, at b − a; `partners` has the cheapest b.
  const costs = groups.map((_, slot) => new Float64Array(count - slot).fill(Infinity));
  const partners = Int32Array.from(open);
  const cheapest = (slot: number): number => costs[slot][partners[slot] - slot];
  const findPartner = (slot: number): void => {
    const own = costs[slot];
    let best = 0;
    for (let at = 1; at < own.length; at++) if (own[at] < own[best]) best = at;
    partners[slot] = slot + best;
  };
  const price = (a: number, b: number): void => {
    const sizes = 1 / groups[a].rows.length + 1 / groups[b].rows.length;
    costs[a][b - a] = space.between(groups[a], groups[b]) / sizes;
  };
  for (const a of open) {
    for (let b = a + 1; b < count; b++) price(a, b);
    findPartner(a);
    await space.engine.tick(0);
  }

  const edges = {
    from: new Int32Array(count - 1),
    to: new Int32Array(count - 1),
    distances: new Float64Array(count - 1),
  };
  let chosen = groups.slice();
  for (let merge = 0; merge < count - 1; merge++) {
    const low = open.reduce((best, slot) => (cheapest(slot) < cheapest(best) ? slot : best));
    const high = partners[low];
    [edges.from[merge], edges.to[merge], edges.distances[merge]] = [low, high, cheapest(low)];
    const rows = new Uint32Array(groups[low].rows.length + groups[high].rows.length);
    rows.set(groups[low].rows);
    rows.set(groups[high].rows, groups[low].rows.length);
    groups[low] = weighed((await space.describe([rows]))[0]);
    // Its rows would otherwise be held twice.
    groups[high] = { ...groups[high], rows: new Uint32Array(0) };
    open = open.filter((slot) => slot !== high);
    for (const slot of open) {
      if (slot < high) costs[slot][high - slot] = Infinity;
      if (slot !== low) price(Math.min(slot, low), Math.max(slot, low));
    }
    for (const slot of open) {
      const rivaled = slot < low && costs[slot][low - slot] <= cheapest(slot);
      if (rivaled || partners[slot] === low || partners[slot] === high) findPartner(slot);
    }
    if (open.length === k) chosen = open.map((slot) => groups[slot]);
    await space.engine.tick(merge / count);
  }
  return { merges: mergesOfEdges(edges), chosen };
}
