import heap from '../../../../shaders/neighbors/heap.wgsl?raw';
import list from '../../../../shaders/neighbors/list.wgsl?raw';
import wgsl from '../../../../shaders/neighbors/neighbors.wgsl?raw';
import wasm from '../../../../wasm/neighbors/neighbors.ts?wasm';
import { requireRoom } from '../../../data/limits.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { asFloats } from '../../../math/float.ts';
import { type AnyPoints, isResident } from '../../columns/points.ts';
import { readColumns } from '../../columns/read.ts';
import type { Engine } from '../../engine.ts';
import { tidied } from '../../engine.ts';
import { Keys } from '../../keys.ts';
import {
  indexBoth,
  otherSet,
  type Queries,
  type RowSearch,
  resultRows,
  searchByRows,
} from '../../search/by-rows.ts';
import type { Collect, Search } from '../../search/plan.ts';
import { search } from '../../search/search.ts';
import type { PointIndex } from '../../tree/point-index.ts';
import { searchNeighbors, shortlistsPay } from '../quantized-neighbors/exact.ts';
import { listsByRow, type NeighborPairs, type Neighbors } from './lists.ts';

const ROWS_IN_FLIGHT = 64;

function storePairs(
  { count, indices, distances }: Neighbors,
  keys: Keys,
  states: Uint32Array,
  rows: Uint32Array,
): void {
  const signed = new Int32Array(states.buffer, states.byteOffset, states.length);
  const floats = asFloats(states);
  for (let first = 0, from = 0; first < rows.length; first += ROWS_IN_FLIGHT) {
    const last = Math.min(rows.length, first + ROWS_IN_FLIGHT);
    // The rows lie anywhere. Touching a group first makes their cache misses overlap.
    for (let i = first; i < last; i++) {
      const start = rows[i] * count;
      const end = start + count - 1;
      indices[start] = indices[end] = distances[start] = distances[end] = 0;
    }
    for (let i = first; i < last; i++) {
      for (let to = rows[i] * count, end = to + count; to < end; to++, from += 2) {
        indices[to] = signed[from];
        distances[to] = signed[from] < 0 ? Infinity : keys.toDistance(floats[from + 1]);
      }
    }
  }
}

export function requireRoomForLists(rows: number, count: number): void {
  requireRoom(
    `${count} neighbours of each point`,
    4 * rows * count,
    'Lower "neighbors", or use fewer points.',
  );
}

/** Runs a search whose state is `count` pairs of a row and a key. */
export async function searchForPairs<Points extends AnyPoints>(
  engine: Engine,
  count: number,
  job: Omit<RowSearch<Points>, 'stateWords' | 'collect'>,
  run: (engine: Engine, job: RowSearch<Points>) => Promise<void> = searchByRows,
): Promise<Neighbors> {
  const rows = resultRows(job.references, job.queries);
  requireRoomForLists(rows, count);
  const keys = new Keys(job.references, otherSet(job.queries));
  const found = { count, indices: new Int32Array(rows * count), distances: new Float32Array(rows * count) };
  if (job.queries instanceof Uint32Array) {
    found.indices.fill(-1);
    found.distances.fill(Infinity);
  }
  const collect: Collect = (states, askers) => storePairs(found, keys, states, askers);
  if (count > 0) await run(engine, { ...job, stateWords: 2 * count, collect });
  return found;
}

/** The search, whose state is `count` pairs. */
export function nearest(count: number): Search {
  // Few capacities, since each is a kernel to compile.
  const capacity = Math.max(4, 2 ** Math.ceil(Math.log2(count)));
  return {
    keep: {
      label: 'neighbors',
      wgsl,
      wasm,
      settings: { count },
      // Dense tiles need the registers for themselves, and rarely insert.
      variant: ({ tree, shape, resumes }) =>
        tree && capacity <= shape.listInRegisters
          ? { wgsl: list, constants: { CAPACITY: capacity, RESUMABLE: resumes } }
          : { wgsl: heap },
    },
    stateWords: 2 * count,
  };
}

/** The exact `count` nearest references of each query, in the queries' tree order. There must be so many. */
export async function neighborPairs(
  engine: Engine,
  references: AnyPoints,
  count: number,
  queries?: AnyPoints,
): Promise<NeighborPairs> {
  requireRoomForLists((queries ?? references).count, count);
  const job = nearest(count);
  const [index, askers] = await indexBoth(engine, job.keep, references, queries);
  const lists = { count, owners: ((askers as PointIndex) ?? index).rows, scale: index.keys.scale };
  if (queries || isResident(references) || index.nodes || !shortlistsPay(engine, references, count))
    return { ...lists, pairs: await search(engine, index, job, Uint32Array, askers) };
  const pairs = new Uint32Array(references.count * job.stateWords);
  const collect: Collect = (states, rows) => {
    for (const [at, row] of rows.entries())
      pairs.set(states.subarray(2 * count * at, 2 * count * (at + 1)), 2 * count * row);
  };
  await searchNeighbors(engine, { ...job, references, collect });
  return { ...lists, pairs: engine.upload(pairs, job.stateWords) };
}

/** The exact `count` nearest references of each query, on the host. Ties go to the lowest row. */
export const findNeighbors = tidied(
  async (engine, references: AnyPoints, count: number, queries?: Queries<AnyPoints>): Promise<Neighbors> => {
    const job = { keep: nearest(count).keep, references, queries };
    // The CPU's batches go straight to their rows, which spares a second copy of the lists.
    if (engine.backend === 'cpu')
      return searchForPairs(engine, count, job as RowSearch<PointSet>, searchNeighbors);
    const areFull = count > 0 && count <= references.count - (queries ? 0 : 1);
    if (queries instanceof Uint32Array || queries?.count === 0 || !areFull)
      return searchForPairs(engine, count, job);
    const lists = await engine.tidy(async (scope) =>
      listsByRow(scope, await neighborPairs(scope, references, count, queries)),
    );
    return { count, ...(await readColumns(engine, lists)) };
  },
);
