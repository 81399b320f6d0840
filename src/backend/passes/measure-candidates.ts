import wgsl from '../../../shaders/measure-candidates.wgsl?raw';
import foldPiece from '../../../shaders/search/fold.wgsl?raw';
import wasm from '../../../wasm/measure-candidates.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePass } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';
import { Keys } from '../keys.ts';
import type { Progress } from '../progress.ts';

/** Some rows, each to be measured against candidates of its own. */
export interface Sweep {
  /** Rows that share candidates should follow each other, for the cache's sake. */
  readonly rows: Uint32Array;
  /** How much of the pass is done once this sweep is. */
  readonly done: number;
  /** Writes the candidates of `rows[place]`, at most one for each point, from `start` on. Gives their end. */
  list(place: number, candidates: Uint32Array, start: number): number;
  /** Takes their keys, as `Keys` converts them. Later rows may have been listed by then. */
  collect(place: number, candidates: Uint32Array, keys: Float32Array, start: number, end: number): void;
}

/** Candidates in fours, each four with the row that it is measured from. */
interface Batch {
  readonly owners: Uint32Array;
  readonly candidates: Uint32Array;
  readonly keys: Float32Array;
}

const BATCH_PRODUCTS = { gpu: 2 ** 28, cpu: 2 ** 26 };
const MOST_BATCH_PAIRS = { gpu: 2 ** 20, cpu: 2 ** 16 };

function batchPairs(backend: 'gpu' | 'cpu', { dims }: PointSet): number {
  return 4 * Math.ceil(Math.min(MOST_BATCH_PAIRS[backend], BATCH_PRODUCTS[backend] / dims) / 4);
}

function paddedDims({ dims }: PointSet): number {
  return 4 * Math.ceil(dims / 4);
}

/** Fills `into`, which holds zeros, with padded rows from `first` on. */
function padRows(points: PointSet, unit: number, first: number, into: Float32Array): Float32Array {
  const { data, dims } = points;
  const width = paddedDims(points);
  for (let row = first, to = 0; to < into.length; row++, to += width)
    into.set(data.subarray(row * dims, (row + 1) * dims), to);
  if (unit !== 1) for (let at = 0; at < into.length; at++) into[at] /= unit;
  return into;
}

/** Has `measure` fill in the keys of batches of at most `size` pairs. */
async function runSweeps(
  progress: Progress,
  pointCount: number,
  sweeps: Iterable<Sweep>,
  size: number,
  measure: (batch: Batch) => Promise<void> | void,
): Promise<void> {
  const room = size + 4 * Math.ceil(pointCount / 4);
  const owners = new Uint32Array(room / 4);
  const candidates = new Uint32Array(room);
  const keys = new Float32Array(room);
  const ends = new Uint32Array(pointCount);
  let done = 0;
  for (const sweep of sweeps) {
    const { rows } = sweep;
    for (let listed = 0, collected = 0; listed < rows.length; ) {
      let filled = 0;
      for (; listed < rows.length && filled < size; listed++) {
        let end = sweep.list(listed, candidates, filled);
        ends[listed] = end;
        while (end % 4 !== 0) candidates[end++] = rows[listed];
        for (; filled < end; filled += 4) owners[filled / 4] = rows[listed];
      }
      for (let start = 0; start < filled; start += size) {
        const end = Math.min(filled, start + size);
        await measure({
          owners: owners.subarray(start / 4, end / 4),
          candidates: candidates.subarray(start, end),
          keys: keys.subarray(start, end),
        });
      }
      for (let start = 0; collected < listed; collected++) {
        sweep.collect(collected, candidates, keys, start, ends[collected]);
        start = 4 * Math.ceil(ends[collected] / 4);
      }
      await progress.tick(done + ((sweep.done - done) * listed) / rows.length);
    }
    done = sweep.done;
  }
}

async function measureOnGpu(gpu: GpuSession, points: PointSet, sweeps: Iterable<Sweep>): Promise<void> {
  const { fold, unit } = new Keys(points);
  const source = { label: 'measureCandidates', pieces: [foldPiece, wgsl], constants: { FOLD: fold } };
  const kernel = await gpu.kernel(source);
  const width = paddedDims(points);
  const chunkSize = Math.max(1, Math.floor(gpu.maxBindingBytes / 4 / width));
  const chunks = Array.from({ length: Math.ceil(points.count / chunkSize) }, (_, index) => {
    const start = index * chunkSize;
    const count = Math.min(chunkSize, points.count - start);
    return { start, count, rows: gpu.upload(padRows(points, unit, start, new Float32Array(count * width))) };
  });
  const size = Math.min(batchPairs('gpu', points), 4 * Math.floor(gpu.maxBindingBytes / 16));
  const arrays = { owners: gpu.allocate(size / 4), candidates: gpu.allocate(size), keys: gpu.allocate(size) };
  await runSweeps(gpu.progress, points.count, sweeps, size, async ({ owners, candidates, keys }) => {
    gpu.write(arrays.owners, owners);
    gpu.write(arrays.candidates, candidates);
    for (const asking of chunks) {
      for (const table of chunks) {
        const measure = {
          quadCount: owners.length,
          rowQuads: width / 4,
          askingStart: asking.start,
          askingCount: asking.count,
          tableStart: table.start,
          tableCount: table.count,
        };
        gpu.dispatch(kernel, { measure, asking: asking.rows, table: table.rows, ...arrays }, owners.length);
      }
    }
    await gpu.read(arrays.keys, keys);
  });
}

async function measureOnCpu(cpu: CpuSession, points: PointSet, sweeps: Iterable<Sweep>): Promise<void> {
  const { fold, unit } = new Keys(points);
  const { measure } = await cpu.load(wasm);
  const width = paddedDims(points);
  const size = batchPairs('cpu', points);
  const rows = cpu.allocate(points.count * width);
  const areas = { owners: cpu.allocate(size / 4), candidates: cpu.allocate(size), keys: cpu.allocate(size) };
  padRows(points, unit, 0, cpu.floats(rows, points.count * width));
  await runSweeps(cpu.progress, points.count, sweeps, size, ({ owners, candidates, keys }) => {
    cpu.words(areas.owners, owners.length).set(owners);
    cpu.words(areas.candidates, candidates.length).set(candidates);
    measure(fold, rows, 4 * width, owners.length, areas.owners, areas.candidates, areas.keys);
    keys.set(cpu.floats(areas.keys, keys.length));
  });
}

/**
 * Measures listed pairs, by a metric that `suitsTree`. A pair has the same key from either end.
 * Each sweep is collected before the next is asked for, so a generator can steer a whole search
 * while the points stay where they are.
 */
export const measureCandidates = definePass('measureCandidates', { gpu: measureOnGpu, cpu: measureOnCpu });
