import type { PointSet } from '../../../data/point-set.ts';
import type { Column } from '../../columns/column.ts';
import type { CpuSession } from '../../cpu/session.ts';
import { definePlacedPass } from '../../engine.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK } from '../../tree/layout.ts';
import {
  type Batch,
  batchRoom,
  CPU_BATCH,
  eachCpuBatch,
  heaviestOf,
  paceBlocks,
  placeBlocks,
} from './batches.ts';
import { type Moments, type MomentsRequest, planMoments } from './moment-sums.ts';
import { cpuSummer } from './moments-on-cpu.ts';
import { gpuSummer, momentsExpense } from './moments-on-gpu.ts';

export type { Moments };

/** Which points count for which component. With neither labels nor memberships, all count for the first. */
interface Belonging {
  /** A negative label counts for none. */
  readonly labels?: ArrayLike<number>;
  /** A row for each point, with a share of at least zero for each component. */
  readonly memberships?: ArrayLike<number>;
  readonly weights?: ArrayLike<number>;
}

function writeShares(
  { labels, memberships, weights }: Belonging,
  heaviest: number,
  components: number,
  { start, count }: Batch<unknown>,
  shares: Float32Array,
): Float32Array {
  shares.fill(0);
  for (let i = 0; i < count; i++) {
    const row = start + i;
    const weight = weights ? weights[row] / heaviest : 1;
    const at = (i >> 3) * components * BLOCK + (i & 7);
    const label = labels ? labels[row] : 0;
    if (label < 0) continue;
    if (!memberships) shares[at + label * BLOCK] = weight;
    else
      for (let j = 0; j < components; j++)
        shares[at + j * BLOCK] = weight * memberships[row * components + j];
  }
  return shares;
}

async function momentsOnGpu(
  gpu: GpuSession,
  blocks: Column,
  points: PointSet,
  request: MomentsRequest & Belonging,
): Promise<Moments> {
  const plan = planMoments(points, request);
  const heaviest = heaviestOf(request.weights);
  const expense = momentsExpense(plan);
  const size = batchRoom(gpu, points.count, expense);
  const summer = await gpuSummer(gpu, plan, size, heaviest);
  const values = new Float32Array(size * plan.components);
  const shares = gpu.allocate(values.length);
  await paceBlocks(gpu, blocks, points.count, expense, async (batch) => {
    const own = values.subarray(0, batch.blockCount * BLOCK * plan.components);
    gpu.write(shares, writeShares(request, heaviest, plan.components, batch, own));
    await summer.add(batch, shares);
  });
  return summer.finish();
}

async function momentsOnCpu(
  cpu: CpuSession,
  points: PointSet,
  request: MomentsRequest & Belonging,
): Promise<Moments> {
  const plan = planMoments(points, request);
  const heaviest = heaviestOf(request.weights);
  const summer = await cpuSummer(cpu, plan, heaviest);
  const words = CPU_BATCH * plan.components;
  const shares = cpu.allocate(words);
  await eachCpuBatch(cpu, points, (batch) => {
    writeShares(request, heaviest, plan.components, batch, cpu.floats(shares, words));
    summer.add(batch, shares);
  });
  return summer.finish();
}

/** The weight, mean and covariance of each component. Short sums in f32 are added in f64, in a fixed order. */
export const weightedMoments = definePlacedPass('weightedMoments', {
  place: placeBlocks,
  gpu: momentsOnGpu,
  cpu: momentsOnCpu,
});
