import accumulate from '../../../../shaders/lloyd/accumulate.wgsl?raw';
import assign from '../../../../shaders/lloyd/assign.wgsl?raw';
import boxes from '../../../../shaders/lloyd/boxes.wgsl?raw';
import common from '../../../../shaders/lloyd/common.wgsl?raw';
import describe from '../../../../shaders/lloyd/describe.wgsl?raw';
import judge from '../../../../shaders/lloyd/judge.wgsl?raw';
import narrow from '../../../../shaders/lloyd/narrow.wgsl?raw';
import reduce from '../../../../shaders/lloyd/reduce.wgsl?raw';
import tally from '../../../../shaders/lloyd/tally.wgsl?raw';
import update from '../../../../shaders/lloyd/update.wgsl?raw';
import type { Column } from '../../columns/column.ts';
import type { DeviceArray } from '../../gpu/device-array.ts';
import type { Kernel } from '../../gpu/runtime.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK, blockCount, leafSpan, nodeQuads } from '../../tree/layout.ts';
import type { Constants } from '../../wgsl.ts';
import { type WeightedChunk, weightedChunks } from './batches.ts';
import type { LloydRules, LloydRun } from './problem.ts';
import type { WeightedIndex } from './weigh.ts';

/** Segments are added in bundles, so that no sum has many terms. */
export const BUNDLE = 64;
/** The blocks in a box, and the least in a segment. */
const BOX_BLOCKS = 32;
/** Lists are short, so a longer tile would mostly meet their last centre again. */
const LISTED_TILE = 2;

/** What every batch of a pass uses. */
export interface Setting {
  readonly kernels: Awaited<ReturnType<typeof compileKernels>>;
  /** The columns of a point. */
  readonly stride: number;
  readonly spread: DeviceArray;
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
    describe: byBoxes ? await compile('describe', describe) : undefined,
    narrow: byBoxes ? await compile('narrow', narrow, { QUADS: nodeQuads(dims) }) : undefined,
    assign: await compile('assign', assign, {
      TILE: byBoxes ? LISTED_TILE : gpu.shape.denseQueries,
      HARTIGAN: hartigan,
      BOXES: byBoxes,
    }),
    accumulate: await compile('accumulate', accumulate, { BOXES: byBoxes }),
    reduce: await compile('reduce', reduce, { BUNDLE }),
    update: await compile('update', update),
    judge: await compile('judge', judge),
    tally: await compile('tally', tally),
  };
}

export async function setUp(
  gpu: GpuSession,
  index: WeightedIndex,
  spread: Column,
  runs: readonly LloydRun[],
  rules: LloydRules,
): Promise<Setting> {
  const { dims } = rules;
  const byBoxes = index.nodes !== undefined;
  const kernels = await compileKernels(gpu, rules, byBoxes);
  const parts = weightedChunks(gpu, index);
  const boxBlocks = Math.min(BOX_BLOCKS, leafSpan(parts[0].count));
  const boxSize = boxBlocks * BLOCK;
  // As in shaders/lloyd/boxes.wgsl.
  const boxWords = byBoxes ? 4 * (3 * nodeQuads(dims) + 1) : 0;
  const chunks = parts.map((chunk) => ({
    ...chunk,
    boxes: gpu.allocate(Math.ceil(chunk.count / boxSize) * boxWords),
  }));
  const capacity = runs.reduce((most, { centers }) => Math.max(most, centers.length / dims), 1);
  // With three points or more for each centre, the segments' tables take less room than the points.
  const segmentBlocks = BOX_BLOCKS * Math.ceil(blockCount(3 * capacity) / BOX_BLOCKS);
  const tableWords = capacity * 4 * nodeQuads(dims);
  const partialWords = Math.ceil(blockCount(chunks[0].count) / segmentBlocks) * tableWords;
  const listWords = byBoxes ? Math.min(capacity + 1, boxSize) : 0;
  return {
    kernels,
    stride: index.points.dims,
    spread: gpu.rowsFrom(spread, 0),
    chunks,
    rules,
    unit: index.keys.unit,
    capacity,
    segmentBlocks,
    boxBlocks,
    listWords,
    tableWords,
    partialWords,
  };
}
