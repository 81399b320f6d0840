import wgsl from '../../../shaders/radius-components.wgsl?raw';
import wasm from '../../../wasm/radius-components.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import { floatToBits } from '../../math/float.ts';
import type { Partition } from '../../math/labels.ts';
import { UnionFind } from '../../math/union-find.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePass } from '../engine.ts';
import { Keys } from '../keys.ts';
import { BLOCK, blockCount } from '../layout.ts';
import { searchOnCpu } from '../search/on-cpu.ts';
import { searchOnGpu } from '../search/on-gpu.ts';
import { type Keep, NONE, planSearch, type Search } from '../search/plan.ts';

export interface Linking {
  /** Two members that are at most this far apart are in one component. */
  readonly radius: number;
  /** 1 for each row that links; by default all do. */
  readonly members?: Uint8Array;
}

/** Smaller subtrees are visited faster than their marks are looked up. */
const LEAST_WHOLE = 4 * BLOCK;
/** A shared walk is a third faster on lavapipe, but takes seconds more to compile. */
const LEAST_FOR_SHARED_WALKS = 2 ** 18;

/** Joins the members of each marked subtree. One that lies in another is passed over, so this is linear. */
function joinMarked(sets: UnionFind, marks: Uint32Array, isMember: (position: number) => boolean): void {
  for (let first = 0; 2 * first < marks.length; ) {
    let leaves = first & -first || 2 ** Math.floor(Math.log2(marks.length));
    while (leaves > 0 && marks[2 * first + leaves - 1] !== 1) leaves >>= 1;
    for (let position = first * BLOCK, anchor = -1; position < (first + leaves) * BLOCK; position++) {
      if (!isMember(position)) continue;
      if (anchor < 0) anchor = position;
      else sets.union(anchor, position);
    }
    first += leaves || 1;
  }
}

async function linkWithin(
  cpu: CpuSession,
  run: (search: Search) => Promise<void>,
  points: PointSet,
  { radius, members }: Linking,
): Promise<Partition> {
  const { count } = points;
  const marks = blockCount(count) * BLOCK;
  const lastKey = floatToBits(new Keys(points).limit(radius, true)) - 1;
  const settings = { lastKey, marks, leastWhole: LEAST_WHOLE };
  const sharesWalks = count >= LEAST_FOR_SHARED_WALKS || cpu.tuning.shape !== undefined;
  const keep: Keep = { label: 'radiusComponents', wgsl, wasm, settings, sharesWalks, atomicTable: true };
  const nearest = new Int32Array(count);
  const collect: Search['collect'] = (states, rows) => {
    for (let i = 0; i < rows.length; i++) nearest[rows[i]] = states[2 * i];
  };
  const search = { keep, references: points, stateWords: 2, collect };

  // The sets are of positions, not rows: neighbours in space are then neighbours in memory.
  const { rows } = (await planSearch(cpu, search)).references;
  const positions = new Uint32Array(count);
  const table = new Uint32Array(marks + 2 * blockCount(count));
  for (let position = 0; position < count; position++) {
    positions[rows[position]] = members?.[rows[position]] === 0 ? NONE : position;
    table[position] = position;
  }
  await run({ ...search, given: [positions], tags: [positions], summaries: [['least', positions]], table });

  const sets = new UnionFind(count);
  for (let position = 0; position < count; position++) sets.union(position, table[position]);
  joinMarked(sets, table.subarray(marks), (position) => members?.[rows[position]] !== 0);
  return numberComponents(sets, positions, nearest);
}

function numberComponents(sets: UnionFind, positions: Uint32Array, nearest: Int32Array): Partition {
  const labels = new Int32Array(positions.length).fill(-1);
  const labelOf = labels.slice();
  let clusterCount = 0;
  for (let row = 0; row < labels.length; row++) {
    if (positions[row] === NONE) continue;
    const root = sets.find(positions[row]);
    if (labelOf[root] < 0) labelOf[root] = clusterCount++;
    labels[row] = labelOf[root];
  }
  for (let row = 0; row < labels.length; row++) if (nearest[row] >= 0) labels[row] = labels[nearest[row]];
  return { labels, clusterCount };
}

/**
 * The components of the members, numbered by their first member's row. Any other point takes the label of
 * its nearest member within the radius, or −1. No neighbourhood is stored.
 */
export const radiusComponents = definePass<[points: PointSet, linking: Linking], Partition>(
  'radiusComponents',
  {
    gpu: (gpu, ...inputs) => linkWithin(gpu.cpu, (search) => searchOnGpu(gpu, search), ...inputs),
    cpu: (cpu, ...inputs) => linkWithin(cpu, (search) => searchOnCpu(cpu, search), ...inputs),
  },
);
