import twin from '../../../wasm/plus-plus.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import { LARGEST_FLOAT } from '../../math/float.ts';
import type { CpuSession } from '../cpu/session.ts';
import { Keys } from '../keys.ts';
import { BLOCK, blockCount, layOut } from '../layout.ts';
import { blockWeights } from '../lloyd/problem.ts';
import { SEGMENT_BLOCKS, type SeedingRules, type SeedingRun } from './problem.ts';

/** Multiply-adds between two chances to abort. */
const SLICE_PRODUCTS = 2 ** 26;

export async function plusPlusOnCpu(
  cpu: CpuSession,
  points: PointSet,
  runs: readonly SeedingRun[],
  { dims, weights, trials }: SeedingRules,
): Promise<Uint32Array[]> {
  const { configure, measure, costOf, draw } = await cpu.load(twin);
  const data = cpu.upload((await layOut(cpu, points, new Keys(points).unit, false)).blocks);
  const blocks = blockCount(points.count);
  const segments = Math.ceil(blocks / SEGMENT_BLOCKS);
  const weightArea = cpu.upload(blockWeights(points.count, weights));
  const nearest = cpu.allocate(blocks * BLOCK);
  const costs = cpu.allocate(trials * segments);
  const candidateArea = cpu.allocate(trials);
  const segmentProducts = SEGMENT_BLOCKS * BLOCK * dims * (trials + 1);
  const slice = Math.ceil(SLICE_PRODUCTS / segmentProducts);
  const results: Uint32Array[] = [];
  let unreported = 0;

  for (const { firstColumn, firstRow, draws } of runs) {
    const k = 1 + draws.length / trials;
    configure(
      data + 4 * BLOCK * firstColumn,
      blocks,
      points.dims,
      dims,
      weightArea,
      nearest,
      costs,
      SEGMENT_BLOCKS,
    );
    cpu.floats(nearest, blocks * BLOCK).fill(LARGEST_FLOAT);
    const candidates = cpu.words(candidateArea, trials).fill(firstRow);
    const seeds: number[] = [];
    for (let tried = 1; ; tried = trials) {
      for (let first = 0; first < segments; first += slice) {
        const end = Math.min(segments, first + slice);
        measure(seeds.at(-1) ?? firstRow, candidateArea, tried, first, end);
        unreported += end - first;
        if (unreported < slice) continue;
        unreported = 0;
        await cpu.progress.tick((results.length + seeds.length / k) / runs.length);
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
    results.push(Uint32Array.from(seeds));
  }
  return results;
}
