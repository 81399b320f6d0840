import { requireRoom } from '../../../data/limits.ts';
import type { PointSet } from '../../../data/point-set.ts';
import type { CpuSession } from '../../cpu/session.ts';
import { definePass } from '../../engine.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { assignmentExpense, cpuAssigner, gpuAssigner } from './assigners.ts';
import { AssignmentPlan, type Components, type SoftAssignment } from './assignment.ts';
import { CPU_BATCH, copyToRows, eachCpuBatch, eachGpuBatch, gpuBatchSize } from './batches.ts';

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
  points: PointSet,
  given: Components,
  keepAll = false,
): Promise<Memberships> {
  const plan = new AssignmentPlan(points, given);
  const { components } = plan;
  const memberships = keepAll ? allMemberships(points.count, components) : undefined;
  const size = gpuBatchSize(gpu, points.count, assignmentExpense(plan));
  const assign = await gpuAssigner(gpu, plan, size);
  const values = new Float32Array(keepAll ? size * components : 0);
  await eachGpuBatch(gpu, points, size, async (batch) => {
    const shares = await assign(batch);
    if (memberships) copyToRows(await gpu.read(shares, values), components, batch, memberships);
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
export const softAssign = definePass('softAssign', { gpu: softAssignOnGpu, cpu: softAssignOnCpu });
