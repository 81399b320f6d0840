import axesPiece from '../../../../shaders/linear/axes.wgsl?raw';
import lengthsPiece from '../../../../shaders/linear/lengths.wgsl?raw';
import membershipsPiece from '../../../../shaders/linear/memberships.wgsl?raw';
import membershipsTwin from '../../../../wasm/linear/memberships.ts?wasm';
import projectTwin from '../../../../wasm/linear/project.ts?wasm';
import type { CpuSession } from '../../cpu/session.ts';
import type { DeviceArray } from '../../gpu/device-array.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK, blockCount } from '../../tree/layout.ts';
import { type AssignmentPlan, VERDICT_WORDS } from './assignment.ts';
import { type Batch, CPU_BATCH, type Expense, packedWords } from './batches.ts';

/** Asks for the shares that moments are summed with, in place of plain memberships. */
export interface Weighing {
  readonly weights?: ArrayLike<number>;
  readonly heaviest: number;
}

/** What a membership costs beside its distance, in multiplications. */
const MEMBERSHIP_PRODUCTS = 32;

export function assignmentExpense({ components, factors }: AssignmentPlan): Expense {
  return {
    products: factors.length + components * MEMBERSHIP_PRODUCTS,
    words: Math.max(components, VERDICT_WORDS),
  };
}

/** The points that pad the last block weigh nothing. */
function writeWeights(
  weighing: Weighing | undefined,
  { start, count }: Batch<unknown>,
  values: Float32Array,
): Float32Array {
  if (!weighing?.weights) values.fill(1, 0, count);
  else for (let i = 0; i < count; i++) values[i] = weighing.weights[start + i] / weighing.heaviest;
  return values.fill(0, count);
}

/** Gives the function that gives the shares of a batch of up to `size` points, and records it in the plan later. */
export async function gpuAssigner(
  gpu: GpuSession,
  plan: AssignmentPlan,
  size: number,
  weighing?: Weighing,
): Promise<(batch: Batch<DeviceArray>) => Promise<DeviceArray>> {
  const { dims, components, width, triangular, fuzziness } = plan;
  const [measure, share] = await Promise.all([
    gpu.kernel({ label: 'lengths', pieces: [axesPiece, lengthsPiece], constants: { FULL: width > 0 } }),
    gpu.kernel({ label: 'memberships', pieces: [membershipsPiece] }),
  ]);
  const factors = gpu.upload(plan.factors);
  const arrays = {
    centers: gpu.upload(plan.centers),
    scales: factors,
    axes: factors,
    offsets: gpu.upload(plan.offsets),
    weights: gpu.allocate(size),
    shares: gpu.allocate(size * components),
    verdicts: gpu.allocate(size * VERDICT_WORDS),
  };
  const shape = {
    dims,
    components,
    groups: blockCount(width),
    triangular,
    fuzziness,
    raised: Boolean(weighing),
  };
  return async (batch) => {
    const fields = { ...shape, firstBlock: batch.firstBlock, blockCount: batch.blockCount };
    const padded = batch.blockCount * BLOCK;
    gpu.write(arrays.weights, writeWeights(weighing, batch, new Float32Array(padded)));
    gpu.dispatch(
      measure,
      { lengths: fields, blocks: batch.blocks, ...arrays },
      batch.blockCount * components,
    );
    gpu.dispatch(share, { rule: fields, ...arrays }, 2 * batch.blockCount);
    await gpu.readLater(arrays.verdicts, new Float32Array(padded * VERDICT_WORDS), (verdicts) =>
      plan.record(batch, verdicts),
    );
    return arrays.shares;
  };
}

export async function cpuAssigner(
  cpu: CpuSession,
  plan: AssignmentPlan,
  weighing?: Weighing,
): Promise<(batch: Batch<number>) => number> {
  const { dims, components, width, fuzziness } = plan;
  const { scaledLengths, memberships } = await cpu.load(membershipsTwin);
  const { projectedLengths } = await cpu.load(projectTwin);
  const [centers, factors, offsets] = [plan.centers, plan.factors, plan.offsets].map((values) =>
    cpu.upload(values),
  );
  const scratch = cpu.allocate(BLOCK * dims);
  const weights = cpu.allocate(CPU_BATCH);
  const shares = cpu.allocate(CPU_BATCH * components);
  const verdicts = cpu.allocate(CPU_BATCH * VERDICT_WORDS);
  const triangular = Number(plan.triangular);
  return (batch) => {
    const { blocks, blockCount } = batch;
    if (width === 0) scaledLengths(blocks, blockCount, dims, centers, factors, components, shares);
    else {
      for (let component = 0; component < components; component++) {
        const center = centers + 4 * component * dims;
        const axes = factors + 4 * component * packedWords(dims, width);
        const out = shares + 4 * BLOCK * component;
        projectedLengths(blocks, blockCount, dims, center, axes, width, triangular, scratch, out, components);
      }
    }
    writeWeights(weighing, batch, cpu.floats(weights, CPU_BATCH));
    memberships(shares, blockCount, components, offsets, weights, fuzziness, weighing ? 1 : 0, verdicts);
    plan.record(batch, cpu.floats(verdicts, CPU_BATCH * VERDICT_WORDS));
    return shares;
  };
}
