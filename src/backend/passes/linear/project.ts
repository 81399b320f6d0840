import axesPiece from '../../../../shaders/linear/axes.wgsl?raw';
import projectPiece from '../../../../shaders/linear/project.wgsl?raw';
import projectTwin from '../../../../wasm/linear/project.ts?wasm';
import { requireRoom } from '../../../data/limits.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { scaled } from '../../../math/float.ts';
import type { Column } from '../../columns/column.ts';
import type { CpuSession } from '../../cpu/session.ts';
import { definePlacedPass } from '../../engine.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK, blockCount } from '../../tree/layout.ts';
import {
  batchRoom,
  CPU_BATCH,
  copyToRows,
  eachCpuBatch,
  paceBlocks,
  packAxes,
  placeBlocks,
  unitOf,
} from './batches.ts';

export const PROJECT_KERNEL = { label: 'project', pieces: [axesPiece, projectPiece] };

function plan(points: PointSet, axes: ArrayLike<number>, center?: ArrayLike<number>) {
  const { count, dims } = points;
  const width = axes.length / dims;
  requireRoom('The projected points', 4 * count * width, 'Ask for fewer columns.');
  const unit = unitOf(points);
  return {
    width,
    unit,
    center: center ? scaled(center, 1 / unit) : new Float32Array(dims),
    packed: packAxes(axes, dims, width),
    rows: new Float32Array(count * width),
  };
}

async function projectOnGpu(
  gpu: GpuSession,
  blocks: Column,
  ...inputs: Parameters<typeof plan>
): Promise<Float32Array> {
  const [points] = inputs;
  const { dims } = points;
  const { width, unit, center, packed, rows } = plan(...inputs);
  const kernel = await gpu.kernel(PROJECT_KERNEL);
  const expense = { products: dims * width, words: width };
  const arrays = {
    centers: gpu.upload(center),
    axes: gpu.upload(packed),
    projected: gpu.allocate(batchRoom(gpu, points.count, expense) * width),
  };
  await paceBlocks(gpu, blocks, points.count, expense, (batch) => {
    const product = { firstBlock: batch.firstBlock, blockCount: batch.blockCount, dims, width, component: 0 };
    gpu.dispatch(kernel, { product, blocks: batch.blocks, ...arrays }, batch.blockCount * blockCount(width));
    return gpu.readLater(arrays.projected, new Float32Array(batch.blockCount * BLOCK * width), (values) =>
      copyToRows(values, width, batch, rows, unit),
    );
  });
  return rows;
}

async function projectOnCpu(cpu: CpuSession, ...inputs: Parameters<typeof plan>): Promise<Float32Array> {
  const [points] = inputs;
  const { dims } = points;
  const { width, unit, center, packed, rows } = plan(...inputs);
  const twin = await cpu.load(projectTwin);
  const middle = cpu.upload(center);
  const axes = cpu.upload(packed);
  const scratch = cpu.allocate(BLOCK * dims);
  const projected = cpu.allocate(CPU_BATCH * width + 3 * BLOCK);
  await eachCpuBatch(cpu, points, (batch) => {
    twin.project(batch.blocks, batch.blockCount, dims, middle, axes, width, scratch, projected);
    copyToRows(cpu.floats(projected, CPU_BATCH * width), width, batch, rows, unit);
  });
  return rows;
}

/**
 * The dot product of each point, less `center`, with each of `axes`, which are rows of `points.dims`
 * numbers. The result is in row order, with a column for each axis.
 */
export const project = definePlacedPass('project', {
  place: placeBlocks,
  gpu: projectOnGpu,
  cpu: projectOnCpu,
});
