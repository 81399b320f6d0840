import wgsl from '../../../shaders/plane-counts.wgsl?raw';
import type { PointSet } from '../../data/point-set.ts';
import { LARGEST_FLOAT } from '../../math/float.ts';
import type { Plane } from '../../math/plane.ts';
import type { Column } from '../columns/column.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePlacedPass } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';
import { PRODUCTS_A_WORD, paceBlocks, placeBlocks, unitOf } from './linear/batches.ts';

const SLICE_BLOCKS = 32;

async function onGpu(
  gpu: GpuSession,
  blocks: Column,
  points: PointSet,
  planes: readonly Plane[],
  tolerance: number,
): Promise<Uint32Array> {
  const planeCount = planes.length;
  if (planeCount === 0) return new Uint32Array(0);
  const kernel = await gpu.kernel({ label: 'planeCounts', pieces: [wgsl] });
  const unit = unitOf(points);
  const arrays = {
    planes: gpu.upload(Float32Array.from(planes.flatMap(({ normal, offset }) => [...normal, offset / unit]))),
    counts: gpu.allocate(planeCount),
  };
  const shape = {
    planeCount,
    sliceBlocks: SLICE_BLOCKS,
    tolerance: Math.min(tolerance / unit, LARGEST_FLOAT),
  };
  // Each plane loads the points anew.
  const expense = { products: PRODUCTS_A_WORD * 3 * planeCount, words: 3 };
  await paceBlocks(gpu, blocks, points.count, expense, ({ blocks, firstBlock, count, blockCount }) => {
    const invocations = planeCount * Math.ceil(blockCount / SLICE_BLOCKS);
    gpu.dispatch(kernel, { ...arrays, blocks, batch: { ...shape, firstBlock, count } }, invocations);
  });
  return gpu.read(arrays.counts, new Uint32Array(planeCount));
}

function countNear(data: Float32Array, { normal: [x, y, z], offset }: Plane, tolerance: number): number {
  let count = 0;
  for (let at = 0; at < data.length; at += 3)
    count += Number(Math.abs(x * data[at] + y * data[at + 1] + z * data[at + 2] + offset) <= tolerance);
  return count;
}

async function onCpu(
  cpu: CpuSession,
  points: PointSet,
  planes: readonly Plane[],
  tolerance: number,
): Promise<Uint32Array> {
  const counts = new Uint32Array(planes.length);
  for (const [index, plane] of planes.entries()) {
    counts[index] = countNear(points.data, plane, tolerance);
    await cpu.progress.tick((index + 1) / planes.length);
  }
  return counts;
}

/** For each plane, how many of the points, which have three columns, are within `tolerance` of it. */
export const planeCounts = definePlacedPass('planeCounts', { place: placeBlocks, gpu: onGpu, cpu: onCpu });
