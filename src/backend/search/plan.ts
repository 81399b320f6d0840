import { suitsTree } from '../../data/metric.ts';
import type { PointSet } from '../../data/point-set.ts';
import { asFloats, asWords } from '../../math/float.ts';
import { indicesWhere } from '../../math/order.ts';
import type { CpuSession } from '../cpu/session.ts';
import type { WasmModule } from '../cpu/wasm-module.ts';
import type { Words } from '../gpu/session.ts';
import { Keys } from '../keys.ts';
import {
  BLOCK,
  blockCount,
  type Layout,
  layOut,
  layOutRows,
  leafSpan,
  MAX_TREE_DIMS,
  prefersTree,
} from '../layout.ts';
import type { TileShape } from '../tuning.ts';
import type { Constants, Fields } from '../wgsl.ts';

/**
 * Who looks at the references: another set, or some of their own rows (each at most once), or by
 * default all of those. A reference never meets itself.
 */
export type Queries = PointSet | Uint32Array | undefined;

/** What a query keeps of the references that it meets. shaders/search/common.wgsl has the contract. */
export interface Keep {
  readonly label: string;
  readonly wgsl: string;
  readonly wasm: WasmModule;
  /** The WGSL's `struct Settings`. The twin's `class Settings` picks from these and the `constants` by name. */
  readonly settings: Fields;
  readonly constants?: Constants;
  /** More WGSL, which depends on how the kernel runs. */
  variant?(target: { tree: boolean; shape: TileShape; resumes: boolean }): {
    wgsl: string;
    constants?: Constants;
  };
  /** Small, and meets many references: several queries can share a walk of the tree. */
  readonly sharesWalks?: boolean;
  /** No subtree could be skipped, so the points stay in row order. */
  readonly denseOnly?: boolean;
  /** Its CPU twin changes the `table` by atomics alone. Otherwise a search with a table has one thread. */
  readonly atomicTable?: boolean;
}

/** "For every query, look at the references and keep something." */
export interface Search {
  readonly keep: Keep;
  readonly references: PointSet;
  readonly queries?: Queries;
  /** Words for each query's row; they are the keep's `givenWord` 1, 2, … */
  readonly given?: readonly Words[];
  /** Words for each reference's row; they are the keep's tags 1, 2, … */
  readonly tags?: readonly Words[];
  /** What a subtree knows of one of `tags`. `least` and `greatest` compare words, `sum` adds floats. */
  readonly summaries?: readonly (readonly [by: 'least' | 'greatest' | 'sum', of: Words])[];
  /** Memory that all queries share, changed in place. */
  readonly table?: Uint32Array;
  readonly stateWords: number;
  /** Takes the final states of a batch: that of the query in row `rows[i]` starts at i × stateWords. */
  collect(states: Uint32Array, rows: Uint32Array): void;
}

/** A search with all its inputs in the order and form that the kernels read. */
export interface Plan {
  readonly keys: Keys;
  readonly references: Layout;
  readonly queries: Layout;
  readonly given: Uint32Array;
  readonly givenWords: number;
  readonly tags: Uint32Array;
  readonly tagCount: number;
  readonly summaries: Uint32Array;
  readonly summaryCount: number;
}

/** Marks a missing row or position. As an i32 it is −1. */
export const NONE = 0xffffffff;
/** So few queries are done before a tree would be built. */
const FEW_QUERIES = 32;

export function otherSet(queries: Queries): PointSet | undefined {
  return queries instanceof Uint32Array ? undefined : queries;
}

/** The layout of the queries, and the position of each among the references. */
async function layOutQueries(
  cpu: CpuSession,
  search: Search,
  references: Layout,
  unit: number,
): Promise<[Layout, (position: number) => number]> {
  const { queries } = search;
  if (!queries) return [references, (position) => position];
  // In tree order, queries that run side by side take the same turns.
  if (!(queries instanceof Uint32Array))
    return [await layOut(cpu, queries, unit, Boolean(references.nodes)), () => NONE];
  const asks = new Uint8Array(references.count);
  for (const row of queries) asks[row] = 1;
  const positions = indicesWhere(references.count, (position) => asks[references.rows[position]] === 1);
  const rows = positions.map((position) => references.rows[position]);
  return [layOutRows(search.references, rows, unit), (position) => positions[position]];
}

function layOutGiven(
  { count, rows }: Layout,
  own: (position: number) => number,
  columns: readonly Words[],
): Uint32Array {
  const width = 1 + columns.length;
  const given = new Uint32Array(blockCount(count) * BLOCK * width);
  for (let position = 0; position < count; position++) given[position * width] = own(position);
  columns.map(asWords).forEach((words, column) => {
    for (let position = 0; position < count; position++)
      given[position * width + column + 1] = words[rows[position]];
  });
  return given;
}

function tagIndex(position: number, tag: number, tagCount: number): number {
  return ((position >> 3) * tagCount + tag) * BLOCK + (position & 7);
}

function layOutTags({ count, rows }: Layout, columns: readonly Words[]): Uint32Array {
  const tagCount = 1 + columns.length;
  const tags = new Uint32Array(blockCount(count) * BLOCK * tagCount);
  for (let position = 0; position < blockCount(count) * BLOCK; position++) {
    tags[tagIndex(position, 0, tagCount)] = position < count ? rows[position] : NONE;
  }
  columns.map(asWords).forEach((words, column) => {
    for (let position = 0; position < count; position++)
      tags[tagIndex(position, column + 1, tagCount)] = words[rows[position]];
  });
  return tags;
}

function summarize(
  { summaries = [], tags: columns = [] }: Search,
  count: number,
  tags: Uint32Array,
  width: number,
): Uint32Array {
  const span = leafSpan(count);
  const words = new Uint32Array(2 * span * width);
  summaries.forEach(([by, of], which) => {
    const tag = columns.indexOf(of) + 1;
    const [values, nodes] = by === 'sum' ? [asFloats(tags), asFloats(words)] : [tags, words];
    const join = (a: number, b: number): number =>
      by === 'sum' ? a + b : a < b === (by === 'least') ? a : b;
    for (let start = 0; start < count; start += BLOCK) {
      const at = tagIndex(start, tag, columns.length + 1);
      let value = values[at];
      for (let lane = 1; lane < Math.min(BLOCK, count - start); lane++)
        value = join(value, values[at + lane]);
      nodes[(start / 4) * width + which] = value;
    }
    for (let half = 1; half < span; half *= 2) {
      for (let first = 0; first * BLOCK < count; first += 2 * half) {
        const at = (2 * first + 2 * half - 1) * width + which;
        const left = nodes[at - half * width];
        nodes[at] = (first + half) * BLOCK < count ? join(left, nodes[at + half * width]) : left;
      }
    }
  });
  return words;
}

function usesTree(cpu: CpuSession, { keep, references: { count, dims, metric }, queries }: Search): boolean {
  if (keep.denseOnly || dims > MAX_TREE_DIMS || !suitsTree(metric)) return false;
  if (cpu.tuning.traversal) return cpu.tuning.traversal === 'tree';
  return prefersTree(count, dims) && (otherSet(queries)?.count ?? count) > FEW_QUERIES;
}

export async function planSearch(cpu: CpuSession, search: Search): Promise<Plan> {
  const { given = [], tags: tagColumns = [] } = search;
  const keys = new Keys(search.references, otherSet(search.queries));
  const references = await layOut(cpu, search.references, keys.unit, usesTree(cpu, search));
  const [queries, own] = await layOutQueries(cpu, search, references, keys.unit);
  const tags = layOutTags(references, tagColumns);
  // At least one, since WGSL has no empty arrays.
  const summaryCount = Math.max(1, search.summaries?.length ?? 0);
  return {
    keys,
    references,
    queries,
    given: layOutGiven(queries, own, given),
    givenWords: 1 + given.length,
    tags,
    tagCount: 1 + tagColumns.length,
    summaries: references.nodes ? summarize(search, references.count, tags, summaryCount) : new Uint32Array(),
    summaryCount,
  };
}
