import wgsl from '../../../shaders/keep/neighbors.wgsl?raw';
import heap from '../../../shaders/keep/neighbors-heap.wgsl?raw';
import list from '../../../shaders/keep/neighbors-list.wgsl?raw';
import wasm from '../../../wasm/keep/neighbors.ts?wasm';
import { requireRoom } from '../../data/limits.ts';
import type { PointSet } from '../../data/point-set.ts';
import { asFloats } from '../../math/float.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import { type Keep, NONE, otherSet, type Queries, type Scan } from '../scan/plan.ts';
import { resultRows, scan } from '../scan/scan.ts';

/** `count` references for each row, flat and nearest first. A place with none holds −1 and Infinity. */
export interface Neighbors {
  readonly count: number;
  readonly indices: Int32Array;
  readonly distances: Float32Array;
}

/** Runs a scan whose state is `count` pairs of a row and a key. */
export async function scanForPairs(
  engine: Engine,
  count: number,
  job: Omit<Scan, 'stateWords' | 'collect'>,
): Promise<Neighbors> {
  const length = resultRows(job.references, job.queries) * count;
  requireRoom(`${count} neighbours of each point`, 4 * length, 'Lower "neighbors", or use fewer points.');
  const keys = new Keys(job.references, otherSet(job.queries));
  const indices = new Int32Array(length);
  const distances = new Float32Array(length);
  if (job.queries instanceof Uint32Array) {
    indices.fill(-1);
    distances.fill(Infinity);
  }
  const collect: Scan['collect'] = (states, rows) => {
    const floats = asFloats(states);
    for (let i = 0, from = 0; i < rows.length; i++) {
      for (let to = rows[i] * count, end = to + count; to < end; to++, from += 2) {
        indices[to] = states[from];
        distances[to] = states[from] === NONE ? Infinity : keys.toDistance(floats[from + 1]);
      }
    }
  };
  if (count > 0) await scan(engine, { ...job, stateWords: 2 * count, collect });
  return { count, indices, distances };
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
  return scanForPairs(engine, count, { keep, references, queries });
}
