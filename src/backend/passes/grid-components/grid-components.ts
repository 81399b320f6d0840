import wasm from '../../../../wasm/grid-components/grid-components.ts?wasm';
import type { PointSet } from '../../../data/point-set.ts';
import { floatToBits } from '../../../math/float.ts';
import type { MemberPartition } from '../../../math/labels.ts';
import type { CpuSession, WasmExports } from '../../cpu/session.ts';
import type { WasmCall } from '../../cpu/worker-pool.ts';
import { definePass } from '../../engine.ts';
import { Keys } from '../../keys.ts';
import { layOutGrid, suitsGrid } from './grid.ts';

export interface GridLinking {
  readonly radius: number;
  /** The points, itself counted, that a member has within the radius. */
  readonly minPoints: number;
}

/** With more points than this around the mean point, the tree is quicker: it takes subtrees whole. */
const MOST_CANDIDATES = 3500;
const CROWDING_SAMPLE = 1024;
const SLICE = 2048;
const LANE_WORDS = 12;

function meanCandidates({ countCandidates }: WasmExports, count: number): number {
  const size = Math.min(count, CROWDING_SAMPLE);
  let total = 0;
  for (let i = 0; i < size; i++) total += countCandidates(Math.floor((i * count) / size));
  return total / size;
}

async function linkOnGrid(
  cpu: CpuSession,
  points: PointSet,
  { radius, minPoints }: GridLinking,
): Promise<MemberPartition | undefined> {
  if (!suitsGrid(points) || cpu.tuning.traversal) return undefined;
  const { count } = points;
  const keys = new Keys(points);
  const limit = keys.limit(radius, true);
  const grid = await layOutGrid(cpu, points, keys.unit, limit);
  const kernel = await cpu.load(wasm);
  const [setCells, ...cells] = grid.setUp(0);
  kernel[setCells](...cells);
  if (meanCandidates(kernel, count) > MOST_CANDIDATES) return undefined;

  // A spare quad at either end.
  const links = cpu.reserve(count + 8) + 16;
  const lanes = Array.from({ length: cpu.threads }, () => cpu.reserve(LANE_WORDS));
  const rule = [keys.fold, floatToBits(limit) - 1, Math.min(minPoints, count + 1)];
  const setUp = (thread: number): WasmCall[] => [
    grid.setUp(thread),
    ['setPoints', grid.points, grid.rows, links, lanes[thread], ...rule],
  ];
  const sweep = (run: string, before: number): Promise<void> =>
    cpu.spread({ wasm, setUp, run, count, step: SLICE, fraction: (done) => before + done / count / 2 });
  await sweep('findMembers', 0);
  await sweep('linkMembers', 0.5);

  // The points are done with, and give their room to the results.
  const [labels, flags] = [grid.points, grid.points + 4 * count];
  const clusterCount = kernel.numberComponents(count, labels, flags);
  const { buffer } = cpu.words(labels, count);
  // In whole words, as a column has them.
  const members = new Uint8Array(4 * Math.ceil(count / 4)).subarray(0, count);
  members.set(new Uint8Array(buffer, flags, count));
  return {
    labels: new Int32Array(buffer, labels, count).slice(),
    members,
    clusterCount,
  };
}

/**
 * The CPU's short cut to the result of a count and `radiusComponents`: it needs no tree, and a third of
 * the memory. Undefined where the searches are better: on a GPU, in many columns, or in crowded cells.
 */
export const gridComponents = definePass<
  [points: PointSet, linking: GridLinking],
  MemberPartition | undefined
>('gridComponents', { gpu: () => undefined, cpu: linkOnGrid });
