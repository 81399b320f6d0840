import twin from '../../../wasm/lloyd.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import type { CpuSession, WasmExports } from '../cpu/session.ts';
import { BLOCK, blockCount } from '../layout.ts';
import {
  blockWeights,
  commonUnit,
  type LloydResult,
  type LloydRules,
  type LloydRun,
  scaled,
  sphereMiddle,
} from './problem.ts';

/** Multiply-adds, were none skipped, between two chances to abort. */
const SLICE_PRODUCTS = 2 ** 26;
/** A group of centres is worth a bound of its own from this many columns, summed over its blocks. */
const GROUP_COLUMNS = 16;
/** The lower bounds may take this many words, or as many as the points do. */
const BOUND_WORDS = 2 ** 24;

/** Makes room for one run and hands it to the kernel. Gives the addresses of its results. */
function startRun(cpu: CpuSession, kernel: WasmExports, count: number, dims: number, start: Float32Array) {
  const k = start.length / dims;
  const blocks = blockCount(k);
  const mostGroups = Math.max(4, dims, Math.floor(BOUND_WORDS / count));
  const groupBlocks = Math.ceil(Math.max(GROUP_COLUMNS / dims, blocks / mostGroups));
  const groupWords = 4 * Math.ceil(blocks / groupBlocks / 4);
  const centers = cpu.upload(start);
  const labels = cpu.allocate(count);
  cpu.words(labels, count).fill(-1);
  const bounds = [count, count * groupWords, groupWords].map((words) => cpu.allocate(words));
  kernel.setBounds(labels, ...bounds, groupBlocks * BLOCK, groupWords);
  const cells = [blocks * BLOCK * dims, k * (4 + 8 * Math.ceil(dims / 4)), 3 * blocks * BLOCK];
  kernel.setCenters(k, centers, ...cells.map((words) => cpu.allocate(words)));
  return { centers, labels };
}

export async function lloydOnCpu(
  cpu: CpuSession,
  points: PointSet,
  runs: readonly LloydRun[],
  rules: LloydRules,
): Promise<LloydResult[]> {
  const kernel = await cpu.load(twin);
  const { count } = points;
  const { dims } = rules;
  const unit = commonUnit(points, runs);
  const data = cpu.upload(scaled(points.data, 1 / unit));
  const weights = rules.weights ? cpu.upload(blockWeights(count, rules.weights)) : 0;
  const middle = cpu.upload(sphereMiddle(rules));
  const results: LloydResult[] = [];
  let products = 0;

  async function iterate(run: LloydRun): Promise<LloydResult> {
    const size = run.centers.length;
    const slice = Math.ceil(SLICE_PRODUCTS / size);
    kernel.setPoints(
      data + 4 * run.firstColumn,
      points.dims,
      dims,
      weights,
      middle,
      rules.sphere?.radius ?? 0,
    );
    const areas = startRun(cpu, kernel, count, dims, scaled(run.centers, 1 / unit));
    let iterations = 0;
    for (let last = run.maxIterations === 0; ; ) {
      if (last) kernel.clearFactors();
      let moved = 0;
      for (let first = 0; first < count; first += slice) {
        const end = Math.min(count, first + slice);
        moved += kernel.assign(first, end);
        products += (end - first) * size;
        if (products < SLICE_PRODUCTS) continue;
        products = 0;
        await cpu.progress.tick(
          (results.length + (iterations + end / count) / (run.maxIterations + 1)) / runs.length,
        );
      }
      if (last) break;
      const shift = kernel.update(Number(rules.hartigan ?? false)) * unit * unit;
      iterations++;
      if (rules.stopWhenEmpty && kernel.emptyCells() > 0) break;
      last = moved === 0 || shift < run.tolerance || iterations === run.maxIterations;
    }
    return {
      labels: new Int32Array(cpu.words(areas.labels, count).slice().buffer),
      centers: scaled(cpu.floats(areas.centers, size).slice(), unit),
      iterations,
    };
  }

  for (const run of runs) results.push(await cpu.scoped(() => iterate(run)));
  return results;
}
