import treeBuilder from '../../../wasm/tree.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import { sequence } from '../../math/order.ts';
import type { CpuSession } from '../cpu/session.ts';

/** Points in a block, which is also a leaf of the tree. */
export const BLOCK = 8;
/** Beyond this, a box excludes too little to pay for its test. */
export const MAX_TREE_DIMS = 16;
/** The tree's lower levels are built in slices of this many leaves. */
const LEAVES_AT_A_TIME = 2 ** 10;

/** Points as the kernels of both backends read them. A point's place here is its position. */
export interface Layout {
  readonly count: number;
  readonly dims: number;
  /** Column c of position p is at ((p >> 3) × dims + c) × 8 + (p & 7). The last block is padded. */
  readonly blocks: Float32Array;
  /** The row at each position. */
  readonly rows: Uint32Array;
  /**
   * The implicit k-d tree, if the points are in its order. The subtree of 2^h leaves from leaf f is
   * node 2f + 2^h − 1, so every subtree is one range of positions and one range of nodes.
   */
  readonly nodes?: Uint32Array;
}

export function blockCount(count: number): number {
  return Math.ceil(count / BLOCK);
}

/** A run of positions' part of an array in blocks of `width` words a point. */
export function blockRange<T extends Float32Array | Uint32Array>(
  words: T,
  width: number,
  { start, count }: { readonly start: number; readonly count: number },
): T {
  return words.subarray(start * width, (start + blockCount(count) * BLOCK) * width) as T;
}

/** The leaves of a tree over `count` points, with the empty ones that make it complete. */
export function leafSpan(count: number): number {
  return 2 ** Math.ceil(Math.log2(blockCount(count)));
}

/** Quads for one corner of a box: the columns and one spare lane. */
export function nodeQuads(dims: number): number {
  return (dims >> 2) + 1;
}

export function prefersTree(count: number, dims: number): boolean {
  return dims <= MAX_TREE_DIMS && count >= 2 ** (8 + dims / 4);
}

/** The given rows of `points` in blocks, divided by `unit`. */
export function layOutRows({ data, dims }: PointSet, rows: Uint32Array, unit: number): Layout {
  const blocks = new Float32Array(blockCount(rows.length) * BLOCK * dims);
  for (let position = 0; position < rows.length; position++) {
    const from = rows[position] * dims;
    const to = (position >> 3) * dims * BLOCK + (position & 7);
    for (let column = 0; column < dims; column++) blocks[to + column * BLOCK] = data[from + column] / unit;
  }
  return { count: rows.length, dims, blocks, rows };
}

async function layOutTree(cpu: CpuSession, { data, dims, count }: PointSet, unit: number): Promise<Layout> {
  const span = leafSpan(count);
  const recordWords = 4 * nodeQuads(dims);
  const blockWords = blockCount(count) * BLOCK * dims;
  const nodeWords = 2 * span * 2 * recordWords;
  const points = cpu.allocate(blockWords);
  const rows = cpu.allocate(count);
  const nodes = cpu.allocate(nodeWords);
  const records = cpu.allocate(count * recordWords);
  cpu.floats(points, data.length).set(unit === 1 ? data : data.map((value) => value / unit));
  const spread = (run: string, total: number, step: number, leaves = 0, stopAt = 0): Promise<void> =>
    cpu.spread({
      wasm: treeBuilder,
      setUp: () => [
        ['setAreas', points, count, dims, records, nodes, rows],
        ['setLevels', leaves, stopAt],
      ],
      run,
      count: total,
      step,
      fraction: () => 0,
    });
  await spread('loadPoints', count, LEAVES_AT_A_TIME * BLOCK);
  // The upper levels one by one, each with twice the subtrees to share out, and then all the rest.
  for (let leaves = span; leaves >= 1; ) {
    const stopAt = leaves > LEAVES_AT_A_TIME ? leaves / 2 : 0;
    await spread('buildSubtrees', Math.ceil(blockCount(count) / leaves), 1, leaves, stopAt);
    leaves = stopAt;
  }
  await spread('storePoints', count, LEAVES_AT_A_TIME * BLOCK);
  return {
    count,
    dims,
    blocks: cpu.floats(points, blockWords).slice(),
    rows: cpu.words(rows, count).slice(),
    nodes: cpu.words(nodes, nodeWords).slice(),
  };
}

const layouts = new WeakMap<PointSet, Map<string, Layout>>();

/** The points divided by `unit`, in tree order or in row order. Made once for each set. */
export async function layOut(
  cpu: CpuSession,
  points: PointSet,
  unit: number,
  asTree: boolean,
): Promise<Layout> {
  const made = layouts.get(points) ?? new Map<string, Layout>();
  layouts.set(points, made);
  const key = `${asTree} ${unit}`;
  const layout =
    made.get(key) ??
    (asTree
      ? await cpu.scoped(() => layOutTree(cpu, points, unit))
      : layOutRows(points, sequence(points.count), unit));
  made.set(key, layout);
  return layout;
}
