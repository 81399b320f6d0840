import wasm from '../../../wasm/similarities.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import { hostPass } from '../cpu/host-pass.ts';
import type { CpuSession } from '../cpu/session.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import { layOut } from '../tree/layout.ts';
import { staysOnHost } from '../tuning.ts';
import { kernelSum } from './kernel-sum.ts';

/** The product of the matrix with weights from 0 to 1. The next call may overwrite it. */
export type Multiply = (weights: Float64Array) => Promise<Float32Array> | Float64Array;

/** Half the matrix of so many points takes 32 MiB, and a product with it is too short to send to a device. */
export const MOST_STORED = 4096;
const TILE = 4;
const FILLED_AT_A_TIME = 2 ** 20;

async function withStored<T>(
  cpu: CpuSession,
  points: PointSet,
  radius: number,
  work: (multiply: Multiply) => Promise<T>,
): Promise<T> {
  const { count, dims } = points;
  const keys = new Keys(points);
  const quads = Math.ceil(count / TILE);
  const blocks = cpu.upload((await layOut(cpu, points, keys.unit, false)).blocks);
  const matrix = cpu.reserve((TILE ** 2 * quads * (quads + 1)) / 2);
  const [vector, recent, products] = [1, 1, 2].map((words) => cpu.allocate(words * TILE * quads));
  const settings = [matrix, blocks, dims, keys.fold, keys.curve, keys.divisor(radius)];
  const step = Math.ceil(FILLED_AT_A_TIME / (count * dims));
  const setUp = () => [['configure', ...settings] as const];
  await cpu.spread({ wasm, setUp, run: 'fill', count: quads, step, fraction: () => 0 });
  const { multiply } = await cpu.load(wasm);
  return work((weights) => {
    cpu.floats(vector, count).set(weights);
    const sums = new Float64Array(cpu.words(products, 0).buffer, products, count).fill(0);
    multiply(quads, vector, recent, products);
    return sums;
  });
}

/**
 * Lends `work` the matrix exp(−distance / radius) with a diagonal of zeros, for many products and no other
 * pass. That of a few points is stored; that of more is computed for each product.
 */
export function withSimilarities<T>(
  engine: Engine,
  points: PointSet,
  radius: number,
  work: (multiply: Multiply) => Promise<T>,
): Promise<T> {
  if (staysOnHost(engine, points.count, MOST_STORED + 1))
    return hostPass('similarities', withStored<T>)(engine, points, radius, work);
  return work((weights) => kernelSum(engine, points, { kernel: 'exponential', radius, weights, wide: true }));
}
