import momentsTwin from '../../../../wasm/linear/moments.ts?wasm';
import projectTwin from '../../../../wasm/linear/project.ts?wasm';
import type { CpuSession } from '../../cpu/session.ts';
import { BLOCK } from '../../tree/layout.ts';
import { CPU_BATCH, packedWords } from './batches.ts';
import { type MomentsPlan, momentsFrom, type Summer } from './moment-sums.ts';

/** A quad more than a batch: room for padding, and columns that do not compete for one set of the cache. */
const PANEL_WORDS = CPU_BATCH + 4;

export async function cpuSummer(
  cpu: CpuSession,
  plan: MomentsPlan,
  heaviest: number,
): Promise<Summer<number>> {
  const { dims, components, side, totalCount } = plan;
  const { addSums, gather, addProducts } = await cpu.load(momentsTwin);
  const centers = cpu.upload(plan.centers);
  const lanes = cpu.allocate(BLOCK * dims);
  const panel = cpu.allocate(side * PANEL_WORDS);
  const totals = cpu.allocate(2 * components * totalCount);
  const turned = plan.axes && {
    project: (await cpu.load(projectTwin)).project,
    axes: cpu.upload(plan.axes),
    scratch: cpu.allocate(BLOCK * dims),
    blocks: cpu.allocate(CPU_BATCH * dims + 3 * BLOCK),
    origin: cpu.allocate(dims),
  };
  return {
    add(batch, shares) {
      const { blockCount } = batch;
      for (let component = 0; component < components; component++) {
        let { blocks } = batch;
        let center = centers + 4 * component * dims;
        if (turned) {
          const axes = turned.axes + 4 * component * packedWords(dims, dims);
          turned.project(blocks, blockCount, dims, center, axes, dims, turned.scratch, turned.blocks);
          ({ blocks, origin: center } = turned);
        }
        const share = shares + 4 * BLOCK * component;
        const sums = totals + 8 * component * totalCount;
        addSums(blocks, blockCount, dims, center, share, components, lanes, sums);
        if (side === 0) continue;
        const filled = gather(blocks, blockCount, dims, center, share, components, panel, 4 * PANEL_WORDS);
        if (filled > 0) addProducts(panel, 4 * PANEL_WORDS, filled, side, sums + 8 * (2 * dims + 1));
      }
    },
    finish: () =>
      momentsFrom(
        plan,
        new Float64Array(cpu.words(totals, 0).buffer, totals, components * totalCount),
        heaviest,
      ),
  };
}
