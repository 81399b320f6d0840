import accumulate from '../../../../shaders/lloyd/accumulate.wgsl?raw';
import assign from '../../../../shaders/lloyd/assign.wgsl?raw';
import boxes from '../../../../shaders/lloyd/boxes.wgsl?raw';
import common from '../../../../shaders/lloyd/common.wgsl?raw';
import judge from '../../../../shaders/lloyd/judge.wgsl?raw';
import narrow from '../../../../shaders/lloyd/narrow.wgsl?raw';
import reduce from '../../../../shaders/lloyd/reduce.wgsl?raw';
import update from '../../../../shaders/lloyd/update.wgsl?raw';
import type { PointSet } from '../../../data/point-set.ts';
import type { DeviceArray } from '../../gpu/device-array.ts';
import type { Kernel } from '../../gpu/runtime.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK, blockCount, type Layout, layOut, leafSpan, nodeQuads } from '../../tree/layout.ts';
import type { Constants } from '../../wgsl.ts';
import { type WeightedChunk, withWeights } from './batches.ts';
import { boxTable, boxWords, prefersBoxes } from './boxes.ts';
import { blockWeights, commonUnit, type LloydRules, type LloydRun } from './problem.ts';

/** The blocks in a box, and the least in a segment. */
const BOX_BLOCKS = 32;
/** Lists are short, so a longer tile would mostly meet their last centre again. */
const LISTED_TILE = 2;

/** What every batch of a pass uses. */
export interface Setting {
  readonly kernels: Awaited<ReturnType<typeof compileKernels>>;
  readonly layout: Layout;
  readonly chunks: readonly (WeightedChunk & { readonly boxes: DeviceArray })[];
  readonly rules: LloydRules;
  readonly unit: number;
  readonly capacity: number;
  readonly segmentBlocks: number;
  readonly boxBlocks: number;
  /** The words of a box's list; zero without boxes. */
  readonly listWords: number;
  /** The words of one run's centres, and of its partial sums for a chunk. */
  readonly tableWords: number;
  readonly partialWords: number;
}

async function compileKernels(gpu: GpuSession, { dims, hartigan = false }: LloydRules, byBoxes: boolean) {
  const compile = (label: string, piece: string, constants?: Constants): Promise<Kernel> =>
    gpu.kernel({ label: `lloyd ${label}`, pieces: [common, boxes, piece], constants });
  return {
    narrow: byBoxes ? await compile('narrow', narrow, { QUADS: nodeQuads(dims) }) : undefined,
    assign: await compile('assign', assign, {
      TILE: byBoxes ? LISTED_TILE : gpu.shape.denseQueries,
      HARTIGAN: hartigan,
      BOXES: byBoxes,
    }),
    accumulate: await compile('accumulate', accumulate, { BOXES: byBoxes }),
    reduce: await compile('reduce', reduce),
    update: await compile('update', update),
    judge: await compile('judge', judge),
  };
}

export async function setUp(
  gpu: GpuSession,
  points: PointSet,
  runs: readonly LloydRun[],
  rules: LloydRules,
): Promise<Setting> {
  const { dims } = rules;
  const byBoxes = prefersBoxes(points, runs, rules, gpu.cpu.tuning, gpu.shape.centersForTree);
  const kernels = await compileKernels(gpu, rules, byBoxes);
  const unit = commonUnit(points, runs);
  const layout = await layOut(gpu.cpu, points, unit, byBoxes);
  const weights = blockWeights(points.count, rules.weights, layout.rows);
  const parts = withWeights(gpu, layout, weights);
  const boxBlocks = Math.min(BOX_BLOCKS, leafSpan(parts[0].count));
  const boxSize = boxBlocks * BLOCK;
  const table = byBoxes ? boxTable(layout, boxSize, weights) : new Float32Array(0);
  const chunks = parts.map((chunk) => {
    const [first, end] = [chunk.start / boxSize, Math.ceil((chunk.start + chunk.count) / boxSize)];
    return { ...chunk, boxes: gpu.upload(table.subarray(first * boxWords(dims), end * boxWords(dims))) };
  });
  const capacity = runs.reduce((most, { centers }) => Math.max(most, centers.length / dims), 1);
  // With three points or more for each centre, the segments' tables take less room than the points.
  const segmentBlocks = BOX_BLOCKS * Math.ceil(blockCount(3 * capacity) / BOX_BLOCKS);
  const tableWords = capacity * 4 * nodeQuads(dims);
  const partialWords = Math.ceil(blockCount(chunks[0].count) / segmentBlocks) * tableWords;
  const listWords = byBoxes ? Math.min(capacity + 1, boxSize) : 0;
  return {
    kernels,
    layout,
    chunks,
    rules,
    unit,
    capacity,
    segmentBlocks,
    boxBlocks,
    listWords,
    tableWords,
    partialWords,
  };
}
