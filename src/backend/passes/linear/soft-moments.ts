import type { PointSet } from '../../../data/point-set.ts';
import type { Column } from '../../columns/column.ts';
import type { CpuSession } from '../../cpu/session.ts';
import { definePlacedPass } from '../../engine.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { assignmentExpense, cpuAssigner, gpuAssigner } from './assigners.ts';
import { AssignmentPlan, type Components, type SoftAssignment } from './assignment.ts';
import { batchRoom, eachCpuBatch, heaviestOf, paceBlocks, placeBlocks } from './batches.ts';
import { type Moments, type MomentsRequest, planMoments } from './moment-sums.ts';
import { cpuSummer } from './moments-on-cpu.ts';
import { gpuSummer, momentsExpense } from './moments-on-gpu.ts';

interface Request extends Omit<MomentsRequest, 'centers'> {
  readonly weights?: ArrayLike<number>;
}

function plan(points: PointSet, components: Components, request: Request) {
  return {
    assigning: new AssignmentPlan(points, components),
    summing: planMoments(points, { ...request, centers: components.centers }),
    weighing: { weights: request.weights, heaviest: heaviestOf(request.weights) },
  };
}

async function softMomentsOnGpu(
  gpu: GpuSession,
  blocks: Column,
  ...inputs: Parameters<typeof plan>
): Promise<SoftAssignment & Moments> {
  const [points] = inputs;
  const { assigning, summing, weighing } = plan(...inputs);
  const [first, second] = [assignmentExpense(assigning), momentsExpense(summing)];
  const expense = { products: first.products + second.products, words: Math.max(first.words, second.words) };
  const size = batchRoom(gpu, points.count, expense);
  const assign = await gpuAssigner(gpu, assigning, size, weighing);
  const summer = await gpuSummer(gpu, summing, size, weighing.heaviest);
  await paceBlocks(gpu, blocks, points.count, expense, async (batch) =>
    summer.add(batch, await assign(batch)),
  );
  return { ...assigning.assignment, ...summer.finish() };
}

async function softMomentsOnCpu(
  cpu: CpuSession,
  ...inputs: Parameters<typeof plan>
): Promise<SoftAssignment & Moments> {
  const [points] = inputs;
  const { assigning, summing, weighing } = plan(...inputs);
  const assign = await cpuAssigner(cpu, assigning, weighing);
  const summer = await cpuSummer(cpu, summing, weighing.heaviest);
  await eachCpuBatch(cpu, points, (batch) => summer.add(batch, assign(batch)));
  return { ...assigning.assignment, ...summer.finish() };
}

/**
 * `softAssign` and `weightedMoments` in one: a round of EM or of fuzzy c-means. A point counts by its
 * weight times its membership, raised to the fuzziness if there is one. Memberships last one batch.
 */
export const softMoments = definePlacedPass('softMoments', {
  place: placeBlocks,
  gpu: softMomentsOnGpu,
  cpu: softMomentsOnCpu,
});
