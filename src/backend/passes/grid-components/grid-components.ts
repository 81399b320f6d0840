import wasm from '../../../../wasm/grid-components/grid-components.ts?wasm';
import type { PointSet } from '../../../data/point-set.ts';
import { floatToBits } from '../../../math/float.ts';
import type { MemberPartition } from '../../../math/labels.ts';
import type { CpuSession, WasmExports } from '../../cpu/session.ts';
import type { WasmCall } from '../../cpu/worker-pool.ts';
import { definePass } from '../../engine.ts';
import { Keys } from '../../keys.ts';
import { NONE } from '../../search/plan.ts';
import { layOutGrid, suitsGrid } from './grid.ts';

export interface GridLinking {
  readonly radius: number;
  /** 1 for each row that links; or how many points, itself counted, such a row has within the radius. */
  readonly members: Uint8Array | number;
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

function linkToSelf(members: Uint8Array, rows: Uint32Array, links: Uint32Array): void {
  links.fill(NONE);
  for (let position = 0; position < rows.length; position++)
    if (members[rows[position]]) links[position] = position;
}

async function linkOnGrid(
  cpu: CpuSession,
  points: PointSet,
  { radius, members }: GridLinking,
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
  const counts = typeof members === 'number';
  const rule = [keys.fold, floatToBits(limit) - 1, counts ? Math.min(members, count + 1) : 0];
  const setUp = (thread: number): WasmCall[] => [
    grid.setUp(thread),
    ['setPoints', grid.points, grid.rows, links, lanes[thread], ...rule],
  ];
  const sweep = (run: string, before: number): Promise<void> =>
    cpu.spread({ wasm, setUp, run, count, step: SLICE, fraction: (done) => before + done / count / 2 });
  if (counts) await sweep('findMembers', 0);
  else linkToSelf(members, cpu.words(grid.rows, count), cpu.words(links, count + 4));
  await sweep('linkMembers', 0.5);

  // The points are done with, and give their room to the results.
  const [labels, flags] = [grid.points, grid.points + 4 * count];
  const clusterCount = kernel.numberComponents(count, labels, flags);
  const { buffer } = cpu.words(labels, count);
  return {
    labels: new Int32Array(buffer, labels, count).slice(),
    members: new Uint8Array(buffer, flags, count).slice(),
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
