import wgsl from '../../../shaders/ensemble-nearest.wgsl?raw';
import wasm from '../../../wasm/ensemble-nearest.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import { asWords } from '../../math/float.ts';
import type { Column } from '../columns/column.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePlacedPass, type Engine } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';
import { BLOCK, blockCount } from '../tree/layout.ts';
import { indexPoints } from '../tree/point-index.ts';
import {
  batchRoom,
  CPU_BATCH,
  eachCpuBatch,
  PRODUCTS_A_WORD,
  paceBlocks,
  packAxes,
  squareKeys,
  unitOf,
} from './linear/batches.ts';

/** References whose columns fall into `views` equal runs, each a Euclidean space of its own. */
interface Ensemble {
  readonly references: PointSet;
  readonly views: number;
  /** For each reference and view, one over the sum of its distances to the references; 0 for no distance. */
  readonly inverseSums: Float64Array;
}

/** The values of `phase` in the shader. */
const PHASES = { sum: 0, choose: 1 };
/** Turns of the innermost loop in one dispatch. A software adapter cuts a longer loop short. */
const SLAB_COLUMNS = 2 ** 13;
/** What a view's root and weight cost beside its columns, in multiply-adds. */
const VIEW_PRODUCTS = 4;

function plan(given: PointSet, { references, views, inverseSums }: Ensemble) {
  const { dims, count } = references;
  const points = { ...given, extent: Math.max(given.extent, references.extent) };
  const unit = unitOf(points);
  return {
    points,
    packed: packAxes(references.data, dims, count, 1 / unit),
    inverses: packAxes(inverseSums, views, count, unit),
    nearest: new Int32Array(points.count),
  };
}

async function place(engine: Engine, points: PointSet, { references }: Ensemble): Promise<Column> {
  return (await indexPoints(engine, points, false, squareKeys(points, references))).blocks;
}

async function ensembleNearestOnGpu(
  gpu: GpuSession,
  column: Column,
  given: PointSet,
  ensemble: Ensemble,
): Promise<Int32Array> {
  const { points, packed, inverses, nearest } = plan(given, ensemble);
  const { views, references } = ensemble;
  const { dims, count: referenceCount } = references;
  const kernel = await gpu.kernel({ label: 'ensembleNearest', pieces: [wgsl] });
  const groups = blockCount(referenceCount);
  const slabGroups = Math.min(groups, Math.ceil(SLAB_COLUMNS / (dims + views)));
  // The slabs are paced one by one, within each batch.
  const expense = { products: 1, words: views };
  const size = batchRoom(gpu, points.count, expense);
  const model = { references: gpu.upload(packed), inverseSums: gpu.upload(inverses) };
  const [sums, least, winners] = [size * views, size, size].map((words) => gpu.allocate(words));
  const shape = { views, viewDims: dims / views, referenceCount };
  await paceBlocks(gpu, column, points.count, expense, async ({ start, count, blocks, firstBlock }) => {
    for (const phase of Object.values(PHASES)) {
      for (let firstGroup = 0; firstGroup < groups; firstGroup += slabGroups) {
        const endGroup = Math.min(groups, firstGroup + slabGroups);
        const cost = ((endGroup - firstGroup) * BLOCK * (dims + VIEW_PRODUCTS * views)) / PRODUCTS_A_WORD;
        const done = () => (start + (count * (phase + firstGroup / groups)) / 2) / points.count;
        await gpu.pace({ count, cost, done }, (first, end) => {
          const span = { firstBlock: firstBlock + first / BLOCK, blockCount: blockCount(end - first) };
          const slab = { ...shape, ...span, phase, firstGroup, endGroup };
          const own = {
            sums: sums.range(first * views),
            least: least.range(first),
            nearest: winners.range(first),
          };
          gpu.dispatch(kernel, { slab, blocks, ...model, ...own }, 2 * span.blockCount);
        });
      }
    }
    await gpu.readLater(winners, nearest.subarray(start, start + count));
  });
  return nearest;
}

async function ensembleNearestOnCpu(
  cpu: CpuSession,
  given: PointSet,
  ensemble: Ensemble,
): Promise<Int32Array> {
  const { points, packed, inverses, nearest } = plan(given, ensemble);
  const { views, references } = ensemble;
  const { dims, count } = references;
  const { nearestOfBlock } = await cpu.load(wasm);
  const model = [cpu.upload(packed), cpu.upload(inverses), count];
  const scratch = [0, 1].map(() => cpu.allocate(blockCount(count) * BLOCK * BLOCK));
  const found = cpu.allocate(CPU_BATCH);
  await eachCpuBatch(cpu, points, (batch) => {
    for (let first = 0; first < batch.count; first += BLOCK)
      nearestOfBlock(
        batch.blocks + 4 * first * dims,
        views,
        dims / views,
        ...model,
        ...scratch,
        found + 4 * first,
      );
    asWords(nearest).set(cpu.words(found, batch.count), batch.start);
  });
  return nearest;
}

/**
 * For each point x, the reference s with the least sum over the views of d(x, s) × (1 / r(x) + 1 / r(s)),
 * where r is the sum of the distances to all references in that view. Ties go to the lowest row.
 */
export const ensembleNearest = definePlacedPass('ensembleNearest', {
  place,
  gpu: ensembleNearestOnGpu,
  cpu: ensembleNearestOnCpu,
});
