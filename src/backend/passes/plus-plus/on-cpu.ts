import twin from '../../../../wasm/plus-plus.ts?wasm';
import type { PointSet } from '../../../data/point-set.ts';
import { LARGEST_FLOAT } from '../../../math/float.ts';
import type { CpuSession } from '../../cpu/session.ts';
import type { WasmCall } from '../../cpu/worker-pool.ts';
import { Keys } from '../../keys.ts';
import { BLOCK, blockCount, layOut } from '../../tree/layout.ts';
import { blockWeights } from '../lloyd/problem.ts';
import { SEGMENT_BLOCKS, type SeedingRules, type SeedingRun, type Seeds } from './problem.ts';

/** Multiply-adds in a slice. */
const SLICE_PRODUCTS = 2 ** 20;
/** Rounds of a single slice between two chances to abort. */
const ROUNDS_A_TICK = 64;

export async function plusPlusOnCpu(
  cpu: CpuSession,
  points: PointSet,
  runs: readonly SeedingRun[],
  { dims, weights, trials }: SeedingRules,
): Promise<Seeds[]> {
  const { configure, setRound, measure, costOf, draw } = await cpu.load(twin);
  const data = cpu.upload((await layOut(cpu, points, new Keys(points).unit, false)).blocks);
  const blocks = blockCount(points.count);
  const segments = Math.ceil(blocks / SEGMENT_BLOCKS);
  const weightArea = cpu.upload(blockWeights(points.count, weights));
  const nearest = cpu.reserve(blocks * BLOCK);
  const costs = cpu.allocate(trials * segments);
  const candidateArea = cpu.allocate(trials);
  const segmentProducts = SEGMENT_BLOCKS * BLOCK * dims * (trials + 1);
  const step = Math.ceil(SLICE_PRODUCTS / segmentProducts);
  const results: Seeds[] = [];
  let rounds = 0;

  for (const { firstColumn, firstRow, draws } of runs) {
    const k = 1 + draws.length / trials;
    const job = cpu.record(twin, 'Seeding', {
      blocks: data + 4 * BLOCK * firstColumn,
      blockCount: blocks,
      stride: points.dims,
      dims,
      weights: weightArea,
      nearest,
      costs,
      segmentBlocks: SEGMENT_BLOCKS,
    });
    configure(job);
    cpu.floats(nearest, blocks * BLOCK).fill(LARGEST_FLOAT);
    const candidates = cpu.words(candidateArea, trials).fill(firstRow);
    const seeds: number[] = [];
    for (let tried = 1; ; tried = trials) {
      const round = [seeds.at(-1) ?? firstRow, candidateArea, tried];
      const fraction = (done: number): number =>
        (results.length + (seeds.length + done / segments) / k) / runs.length;
      if (segments > step) {
        const calls: WasmCall[] = [
          ['configure', job],
          ['setRound', ...round],
        ];
        await cpu.spread({ wasm: twin, setUp: () => calls, run: 'measure', count: segments, step, fraction });
      } else {
        // Many runs are tiny, and a call is cheaper than a job.
        setRound(...round);
        measure(0, segments);
        if (++rounds % ROUNDS_A_TICK === 0) await cpu.progress.tick(fraction(segments));
      }
      let winner = 0;
      for (let trial = 1; trial < tried; trial++) if (costOf(trial) < costOf(winner)) winner = trial;
      const newest = candidates[winner];
      const cost = costOf(winner);
      const firstDraw = seeds.length * trials;
      if (seeds.push(newest) === k || cost === 0) break;
      for (let trial = 0; trial < trials; trial++)
        candidates[trial] = draw(winner, newest, draws[firstDraw + trial] * cost);
    }
    const centers = new Float32Array(seeds.length * dims);
    seeds.forEach((row, at) => {
      const from = row * points.dims + firstColumn;
      centers.set(points.data.subarray(from, from + dims), at * dims);
    });
    results.push({ rows: Uint32Array.from(seeds), centers });
  }
  return results;
}
