import momentsPiece from '../../../../shaders/linear/moments.wgsl?raw';
import { rowsOf } from '../../../math/matrix.ts';
import type { DeviceArray } from '../../gpu/device-array.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK, blockCount } from '../../tree/layout.ts';
import { type Expense, SEGMENT } from './batches.ts';
import { type MomentsPlan, momentsFrom, type Summer } from './moment-sums.ts';
import { PROJECT_KERNEL } from './project.ts';

const SEGMENT_BLOCKS = SEGMENT / BLOCK;
const ITEM_WORDS = 16;

function itemCount({ dims, side }: MomentsPlan): number {
  return Math.ceil(dims / 4) + ((side / 4) * (side / 4 + 1)) / 2;
}

export function momentsExpense(plan: MomentsPlan): Expense {
  const { dims, components, axes } = plan;
  const sums = components * itemCount(plan) * ITEM_WORDS;
  return {
    products: sums + (axes ? components * dims * dims : 0),
    words: Math.max(components, axes ? dims : 0, sums / SEGMENT),
  };
}

/** Adds what the kernel left for one component, from `start`, to that component's totals. */
function addItems(
  { dims, side }: MomentsPlan,
  items: Float32Array,
  start: number,
  totals: Float64Array,
): void {
  totals[2 * dims] += items[start + 8];
  for (let column = 0; column < dims; column++) {
    const at = start + (column >> 2) * ITEM_WORDS + (column & 3);
    totals[column] += items[at];
    totals[dims + column] += items[at + 4];
  }
  let at = start + Math.ceil(dims / 4) * ITEM_WORDS;
  for (let row = 0; row < side; row += 4) {
    for (let column = 0; column <= row; column += 4) {
      const corner = 2 * dims + 1 + row * side + column;
      for (let i = 0; i < ITEM_WORDS; i++) totals[corner + (i >> 2) * side + (i & 3)] += items[at++];
    }
  }
}

/** For batches of up to `size` points. It may finish once their late reads are made. */
export async function gpuSummer(
  gpu: GpuSession,
  plan: MomentsPlan,
  size: number,
  heaviest: number,
): Promise<Summer<DeviceArray>> {
  const { dims, components, totalCount } = plan;
  const kernel = await gpu.kernel({
    label: 'moments',
    pieces: [momentsPiece],
    constants: { SEGMENT_BLOCKS },
  });
  const items = itemCount(plan);
  const partWords = items * ITEM_WORDS;
  const partials = gpu.allocate(Math.ceil(size / SEGMENT) * components * partWords);
  const centers = gpu.upload(plan.centers);
  const turned = plan.axes && {
    kernel: await gpu.kernel(PROJECT_KERNEL),
    arrays: { centers, axes: gpu.upload(plan.axes), projected: gpu.allocate(size * dims) },
    origins: gpu.allocate(plan.centers.length),
  };
  const totals = new Float64Array(components * totalCount);
  const totalsOf = rowsOf(totals, totalCount);
  return {
    async add(batch, shares) {
      const { blocks, firstBlock } = batch;
      const segments = Math.ceil(batch.blockCount / SEGMENT_BLOCKS);
      const shape = { firstBlock, blockCount: batch.blockCount, dims, components, items };
      if (turned) {
        const own = { blocks: turned.arrays.projected, centers: turned.origins, shares, partials };
        for (let component = 0; component < components; component++) {
          const product = { ...shape, width: dims, component };
          gpu.dispatch(
            turned.kernel,
            { product, blocks, ...turned.arrays },
            batch.blockCount * blockCount(dims),
          );
          const sums = { ...shape, firstBlock: 0, firstComponent: component, componentCount: 1 };
          gpu.dispatch(kernel, { sums, ...own }, segments * items);
        }
      } else {
        const sums = { ...shape, firstComponent: 0, componentCount: components };
        gpu.dispatch(kernel, { sums, blocks, centers, shares, partials }, segments * components * items);
      }
      await gpu.readLater(partials, new Float32Array(segments * components * partWords), (values) => {
        for (let part = 0; part < segments * components; part++)
          addItems(plan, values, part * partWords, totalsOf[part % components]);
      });
    },
    finish: () => momentsFrom(plan, totals, heaviest),
  };
}
