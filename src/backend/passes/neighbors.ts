import heap from '../../../shaders/neighbors/heap.wgsl?raw';
import list from '../../../shaders/neighbors/list.wgsl?raw';
import wgsl from '../../../shaders/neighbors/neighbors.wgsl?raw';
import wasm from '../../../wasm/neighbors/neighbors.ts?wasm';
import { requireRoom } from '../../data/limits.ts';
import type { PointSet } from '../../data/point-set.ts';
import { asFloats } from '../../math/float.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import { type Keep, otherSet, type Queries, type Search } from '../search/plan.ts';
import { resultRows, search } from '../search/search.ts';
import { searchNeighbors } from './quantized-neighbors/exact.ts';

/** `count` references for each row, flat and nearest first. A place with none holds −1 and Infinity. */
export interface Neighbors {
  readonly count: number;
  readonly indices: Int32Array;
  readonly distances: Float32Array;
}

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

/** Runs a search whose state is `count` pairs of a row and a key. */
export async function searchForPairs(
  engine: Engine,
  count: number,
  job: Omit<Search, 'stateWords' | 'collect'>,
  run = search,
): Promise<Neighbors> {
  const length = resultRows(job.references, job.queries) * count;
  requireRoom(`${count} neighbours of each point`, 4 * length, 'Lower "neighbors", or use fewer points.');
  const keys = new Keys(job.references, otherSet(job.queries));
  const found = { count, indices: new Int32Array(length), distances: new Float32Array(length) };
  if (job.queries instanceof Uint32Array) {
    found.indices.fill(-1);
    found.distances.fill(Infinity);
  }
  const collect: Search['collect'] = (states, rows) => storePairs(found, keys, states, rows);
  if (count > 0) await run(engine, { ...job, stateWords: 2 * count, collect });
  return found;
}

/** The exact `count` nearest references of each query. Ties go to the lowest row. */
export function findNeighbors(
  engine: Engine,
  references: PointSet,
  count: number,
  queries?: Queries,
): Promise<Neighbors> {
  // Few capacities, since each is a kernel to compile.
  const capacity = Math.max(4, 2 ** Math.ceil(Math.log2(count)));
  const keep: Keep = {
    label: 'neighbors',
    wgsl,
    wasm,
    settings: { count },
    // Dense tiles need the registers for themselves, and rarely insert.
    variant: ({ tree, shape, resumes }) =>
      tree && capacity <= shape.listInRegisters
        ? { wgsl: list, constants: { CAPACITY: capacity, RESUMABLE: resumes } }
        : { wgsl: heap },
  };
  return searchForPairs(engine, count, { keep, references, queries }, searchNeighbors);
}
