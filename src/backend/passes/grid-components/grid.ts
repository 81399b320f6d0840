import wasm from '../../../../wasm/grid-components/grid-components.ts?wasm';
import { GEOMETRIES, suitsTree } from '../../../data/metric.ts';
import type { PointSet } from '../../../data/point-set.ts';
import type { CpuSession } from '../../cpu/session.ts';
import type { WasmCall } from '../../cpu/worker-pool.ts';

/**
 * Points in the order of their cells, in the CPU's memory. Only cells that hold a point exist. A cell's
 * number is x + y × STRIDES[0] + z × STRIDES[1] modulo 2³⁰, so the extent does not matter: far cells that
 * share a number only add pairs to test.
 */
export interface Grid {
  /** Three columns for each position, then some points at infinity. */
  readonly points: number;
  readonly rows: number;
  /** Makes a thread ready for wasm/grid-components/windows.ts. */
  setUp(thread: number): WasmCall;
}

const GRID_DIMS = 3;
/** Searched for, so that no box of a million cells has two with one number. */
const STRIDES = [159_279, 7_228_675];
/** Along the first column, where neighbours are consecutive, a cell is cut in so many. */
const SLIVERS = 4;
/** A cell is wider than the radius by more than f32 rounding can take off a gap. */
const MARGIN = 1 + 2 ** -20;
/** What a window may read beyond the last cell. */
const PADDING = 8;
const COUNTER_WORDS = 1024;
/** Four words for each of nine offsets, in three turns of the ring. */
const WINDOW_WORDS = 4 * 9 * 3;

export function suitsGrid({ dims, metric }: PointSet): boolean {
  return dims <= GRID_DIMS && suitsTree(metric);
}

function numberCells(
  { data, dims, count }: PointSet,
  side: number,
  cells: Uint32Array,
  rows: Uint32Array,
): void {
  const [yStride, zStride] = STRIDES;
  const density = 1 / side;
  for (let row = 0, at = 0; row < count; row++, at += dims) {
    let cell = Math.floor(data[at] * density * SLIVERS) | 0;
    if (dims > 1) cell += Math.imul(Math.floor(data[at + 1] * density), yStride);
    if (dims > 2) cell += Math.imul(Math.floor(data[at + 2] * density), zStride);
    cells[row] = (cell << 2) >> 2;
    rows[row] = row;
  }
}

function gatherPoints(
  { data, dims, count }: PointSet,
  unit: number,
  rows: Uint32Array,
  sorted: Float32Array,
): void {
  const scale = 1 / unit;
  for (let position = 0, to = 0; position < count; position++, to += GRID_DIMS) {
    const from = rows[position] * dims;
    sorted[to] = data[from] * scale;
    sorted[to + 1] = dims > 1 ? data[from + 1] * scale : 0;
    sorted[to + 2] = dims > 2 ? data[from + 2] * scale : 0;
  }
  sorted.fill(Infinity, count * GRID_DIMS);
}

/** The points divided by `unit`, in cells such that a pair whose key is below `limit` lies in adjacent ones. */
export async function layOutGrid(cpu: CpuSession, set: PointSet, unit: number, limit: number): Promise<Grid> {
  const { count, dims } = set;
  const { sortByDigit } = await cpu.load(wasm);
  const padded = count + PADDING;
  const cells = cpu.reserve(2 * padded);
  const rows = cells + 4 * padded;
  const points = cpu.reserve(GRID_DIMS * padded);
  const counters = cpu.reserve(COUNTER_WORDS);
  const side = MARGIN * unit * (GEOMETRIES[set.metric].fold === 'squares' ? Math.sqrt(limit) : limit);
  // The sort goes to and fro between the cells and the room for the points.
  numberCells(set, side, cpu.words(points, count), cpu.words(points + 4 * padded, count));
  for (let digit = 0; digit < 3; digit++) {
    await cpu.progress.tick(0);
    const [from, to] = digit === 1 ? [cells, points] : [points, cells];
    sortByDigit(digit, count, from, to, 4 * padded, counters);
  }
  cpu.words(cells, padded).fill(2 ** 31 - 1, count);
  gatherPoints(set, unit, cpu.words(rows, count), cpu.floats(points, GRID_DIMS * padded));

  const [ys, zs] = STRIDES.map((stride, axis) => (dims > axis + 1 ? [-stride, 0, stride] : [0]));
  const offsets = Int32Array.from(zs.flatMap((z) => ys.map((y) => z + y)));
  const offsetArea = cpu.upload(offsets);
  const windows = Array.from({ length: cpu.threads }, () => cpu.reserve(WINDOW_WORDS));
  return {
    points,
    rows,
    setUp: (thread) => ['setCells', cells, count, SLIVERS, offsetArea, offsets.length, windows[thread]],
  };
}
