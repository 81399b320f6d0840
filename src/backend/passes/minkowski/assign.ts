import assignPiece from '../../../../shaders/minkowski/assign.wgsl?raw';
import powerPiece from '../../../../shaders/minkowski/power.wgsl?raw';
import twin from '../../../../wasm/minkowski.ts?wasm';
import type { PointSet } from '../../../data/point-set.ts';
import { range } from '../../../math/statistics.ts';
import type { Column } from '../../columns/column.ts';
import { hostPass } from '../../cpu/host-pass.ts';
import type { CpuSession } from '../../cpu/session.ts';
import { definePlacedPass } from '../../engine.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { batchRoom, CPU_BATCH, eachCpuBatch, paceBlocks, placeBlocks, unitOf } from '../linear/batches.ts';

/** Centres that each measure a point by Σ factor × |gap|^p, with factors of their own. */
export interface MinkowskiCenters {
  readonly p: number;
  readonly centers: Float64Array;
  /** One for each centre and column; none is negative. */
  readonly factors: Float64Array;
  /** Of the points that the centres were fitted to, so that a far point cannot blur the others. */
  readonly extent: number;
}

/** A power costs about as much as this many multiply-adds. */
export const POWER_PRODUCTS = 16;

/** The power of two that kernels divide gaps by. The widest then has a p-th power near 2⁴⁰. */
export function gapUnit(extent: number, p: number): number {
  return 2 ** (Math.ceil(Math.log2(2 * extent || 1)) - Math.floor(40 / p));
}

function plan(points: PointSet, { p, centers, factors, extent }: MinkowskiCenters) {
  const unit = unitOf(points);
  const largest = range(factors)[1] || 1;
  const entries = new Float32Array(2 * centers.length);
  for (let at = 0; at < centers.length; at++) {
    entries[2 * at] = centers[at] / unit;
    entries[2 * at + 1] = factors[at] / largest;
  }
  const { dims } = points;
  return { entries, dims, centerCount: centers.length / dims, p, stretch: unit / gapUnit(extent, p) };
}

async function onGpu(
  gpu: GpuSession,
  blocks: Column,
  points: PointSet,
  centers: MinkowskiCenters,
): Promise<Int32Array> {
  const { entries, ...fields } = plan(points, centers);
  const constants = { SQUARED: centers.p === 2 };
  const kernel = await gpu.kernel({ label: 'minkowskiAssign', pieces: [powerPiece, assignPiece], constants });
  const products = centers.centers.length * (constants.SQUARED ? 2 : POWER_PRODUCTS);
  const expense = { products, words: 1 };
  const arrays = {
    entries: gpu.upload(entries),
    labels: gpu.allocate(batchRoom(gpu, points.count, expense)),
  };
  const labels = new Int32Array(points.count);
  await paceBlocks(gpu, blocks, points.count, expense, ({ start, count, blocks, firstBlock, blockCount }) => {
    gpu.dispatch(
      kernel,
      { ...arrays, blocks, assignment: { ...fields, firstBlock, blockCount } },
      blockCount,
    );
    return gpu.readLater(arrays.labels, labels.subarray(start, start + count));
  });
  return labels;
}

async function onCpu(cpu: CpuSession, points: PointSet, centers: MinkowskiCenters): Promise<Int32Array> {
  const { entries, dims, centerCount, p, stretch } = plan(points, centers);
  const { assign } = await cpu.load(twin);
  const table = cpu.upload(entries);
  const found = cpu.allocate(CPU_BATCH);
  const labels = new Int32Array(points.count);
  await eachCpuBatch(cpu, points, ({ start, count, blocks, blockCount }) => {
    assign(blocks, blockCount, dims, table, centerCount, p, stretch, found);
    labels.set(cpu.words(found, count), start);
  });
  return labels;
}

/** Each point's nearest centre; the lowest of equals. */
export const minkowskiAssign = definePlacedPass('minkowskiAssign', {
  place: placeBlocks,
  gpu: onGpu,
  cpu: onCpu,
});
export const minkowskiAssignOnHost = hostPass('minkowskiAssign', onCpu);
