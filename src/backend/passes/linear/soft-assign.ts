import { requireRoom } from '../../../data/limits.ts';
import type { PointSet } from '../../../data/point-set.ts';
import type { Column } from '../../columns/column.ts';
import type { CpuSession } from '../../cpu/session.ts';
import { definePlacedPass } from '../../engine.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK } from '../../tree/layout.ts';
import { assignmentExpense, cpuAssigner, gpuAssigner } from './assigners.ts';
import { AssignmentPlan, type Components, type SoftAssignment } from './assignment.ts';
import { batchRoom, CPU_BATCH, copyToRows, eachCpuBatch, paceBlocks, placeBlocks } from './batches.ts';

export type { Components, SoftAssignment };

export interface Memberships extends SoftAssignment {
  /** If asked for: a row for each point, which sums to 1. */
  readonly memberships?: Float32Array;
}

export function requireRoomForMemberships(count: number, components: number): void {
  requireRoom('The memberships', 4 * count * components, 'Leave out the option "memberships".');
}

function allMemberships(count: number, components: number): Float32Array {
  requireRoomForMemberships(count, components);
  return new Float32Array(count * components);
}

async function softAssignOnGpu(
  gpu: GpuSession,
  blocks: Column,
  points: PointSet,
  given: Components,
  keepAll = false,
): Promise<Memberships> {
  const plan = new AssignmentPlan(points, given);
  const { components } = plan;
  const memberships = keepAll ? allMemberships(points.count, components) : undefined;
  const expense = assignmentExpense(plan);
  const assign = await gpuAssigner(gpu, plan, batchRoom(gpu, points.count, expense));
  await paceBlocks(gpu, blocks, points.count, expense, async (batch) => {
    const shares = await assign(batch);
    if (!memberships) return;
    await gpu.readLater(shares, new Float32Array(batch.blockCount * BLOCK * components), (values) =>
      copyToRows(values, components, batch, memberships),
    );
  });
  return { ...plan.assignment, memberships };
}

async function softAssignOnCpu(
  cpu: CpuSession,
  points: PointSet,
  given: Components,
  keepAll = false,
): Promise<Memberships> {
  const plan = new AssignmentPlan(points, given);
  const { components } = plan;
  const memberships = keepAll ? allMemberships(points.count, components) : undefined;
  const assign = await cpuAssigner(cpu, plan);
  await eachCpuBatch(cpu, points, (batch) => {
    const shares = assign(batch);
    if (memberships) copyToRows(cpu.floats(shares, CPU_BATCH * components), components, batch, memberships);
  });
  return { ...plan.assignment, memberships };
}

/**
 * Shares each point among Gaussian or fuzzy components. All memberships are kept only with `keepAll`.
 * With axes and no peaks, the label is the component at the least Mahalanobis distance.
 */
export const softAssign = definePlacedPass('softAssign', {
  place: placeBlocks,
  gpu: softAssignOnGpu,
  cpu: softAssignOnCpu,
});
