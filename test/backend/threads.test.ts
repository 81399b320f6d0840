import { Worker } from 'node:worker_threads';
import { describe, expect, it, vi } from 'vitest';
import { WorkerPool } from '../../src/backend/cpu/worker-pool.ts';
import { createContext, densityPeaks, nearestNeighbors } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';

function noise(count, dims) {
  const random = new Random(5);
  return { data: Float32Array.from({ length: count * dims }, () => random.normal()), dims };
}

const on = (threads) => ({ backend: 'cpu', context: createContext({ threads }) });
const bits = ({ buffer }) => Buffer.from(buffer);

describe('worker threads', () => {
  it.each([
    ['the tree', noise(12_000, 3)],
    ['dense tiles', noise(3000, 20)],
  ])('give the bits of one thread in %s', async (_, points) => {
    const posted = vi.spyOn(Worker.prototype, 'postMessage');
    const alone = await densityPeaks(points, { k: 4, ...on(1) });
    expect(posted).not.toHaveBeenCalled();
    for (const threads of [2, 5]) {
      const shared = await densityPeaks(points, { k: 4, ...on(threads) });
      expect(shared.radius).toBe(alone.radius);
      for (const field of ['density', 'delta', 'parent', 'labels'])
        expect(bits(shared[field]).equals(bits(alone[field])), field).toBe(true);
    }
    expect(new Set(posted.mock.calls.map(([{ thread }]) => thread))).toEqual(new Set([1, 2, 3, 4]));
  });

  it('serve one call while the others run by themselves', async () => {
    const points = noise(30_000, 3);
    const search = (threads) => nearestNeighbors(points, { neighbors: 8, ...on(threads) });
    const alone = await search(1);
    for (const { indices } of await Promise.all([2, 3, 2].map(search)))
      expect(bits(indices).equals(bits(alone.indices))).toBe(true);
  });

  it('are free again after an abort', async () => {
    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.5 && controller.abort();
    const call = nearestNeighbors(noise(50_000, 3), {
      neighbors: 8,
      ...on(3),
      signal: controller.signal,
      onProgress,
    });
    await expect(call).rejects.toMatchObject({ code: 'ABORTED' });
    const pool = WorkerPool.acquire();
    expect(pool).toBeDefined();
    pool.release();
  });

  it('are refused in a number that makes no sense', () => {
    expect(() => createContext({ threads: 0 })).toThrow(/"threads"/);
  });
});
