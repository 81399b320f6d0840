import { afterEach, describe, expect, it, vi } from 'vitest';
import { DeviceContext, defaultContext } from '../../src/backend/context.ts';
import { definePass } from '../../src/backend/engine.ts';
import { requestDevice } from '../../src/backend/gpu/device.ts';
import { USAGE } from '../../src/backend/gpu/pool.ts';
import { GpuSession } from '../../src/backend/gpu/session.ts';
import { createContext, densityPeaks, nearestNeighbors } from '../../src/index.ts';
import { BACKENDS, onEngine } from '../support/engines.ts';
import { line, uniform } from '../support/points.ts';

const SMALL = uniform(600, 3);
const KNN = { density: 'knn', neighbors: 4, k: 3 };
const owned = [];

async function ownDevice() {
  const device = await requestDevice();
  const context = createContext({ device });
  owned.push(context, device);
  return { device, context };
}

afterEach(() => {
  for (const held of owned.splice(0)) held.destroy();
});

it("runs under WebGPU's default limits", async () => {
  const { limits } = (await defaultContext().runtime()).device;
  expect([limits.maxStorageBufferBindingSize, limits.maxStorageBuffersPerShaderStage]).toEqual([2 ** 27, 8]);
});

it('does not start a GPU for a few points, and says when there is none', async () => {
  const context = new DeviceContext();
  const runtime = vi.spyOn(context, 'runtime').mockResolvedValue(undefined);
  expect((await densityPeaks(uniform(150, 4), { context })).backend).toBe('cpu');
  expect(runtime).not.toHaveBeenCalled();
  await expect(densityPeaks(SMALL, { context, backend: 'gpu' })).rejects.toMatchObject({ code: 'NO_GPU' });
});

it.each(BACKENDS)('stops a large run at once on %s, and the next one works', async (backend) => {
  const controller = new AbortController();
  const onProgress = vi.fn(({ fraction }) => fraction > 0 && controller.abort('enough'));
  const aborted = densityPeaks(uniform(200_000, 3), {
    ...KNN,
    backend,
    onProgress,
    signal: controller.signal,
  });
  await expect(aborted).rejects.toMatchObject({ code: 'ABORTED', cause: 'enough' });
  expect(onProgress.mock.calls.filter(([{ fraction }]) => fraction > 0)).toHaveLength(1);
  expect(defaultContext().memory().inUse).toBe(0);
  expect((await densityPeaks(SMALL, { ...KNN, backend })).clusterCount).toBe(3);
});

it('keeps concurrent calls on one context apart, and reuses their buffers', async () => {
  const sets = [0, 1, 2, 3].map((seed) => uniform(600 + seed * 100, 3, seed));
  const runAll = (backend) =>
    Promise.all(sets.map(async (points) => (await densityPeaks(points, { ...KNN, backend })).labels));
  expect(await runAll('gpu')).toEqual(await runAll('cpu'));
  await densityPeaks(SMALL, { ...KNN, backend: 'gpu' });
  const created = vi.spyOn((await defaultContext().runtime()).device, 'createBuffer');
  await densityPeaks(SMALL, { ...KNN, backend: 'gpu' });
  expect(created).not.toHaveBeenCalled();
  expect(defaultContext().memory().inUse).toBe(0);
});

describe('a fault', () => {
  it.each([0, 0.1, 0.9])('rejects when the device is lost at %d', async (from) => {
    const { device, context } = await ownDevice();
    const onProgress = ({ fraction }) => fraction >= from && device.destroy();
    await expect(densityPeaks(SMALL, { ...KNN, context, backend: 'gpu', onProgress })).rejects.toMatchObject({
      code: 'DEVICE_LOST',
      message: expect.stringContaining('lost'),
    });
    expect(context.memory().inUse).toBe(0);
  });

  it("gives the CPU's result and a warning under auto", async () => {
    const { device, context } = await ownDevice();
    // Auto passes over a software adapter.
    Object.assign(await context.adapter(), { software: false });
    vi.spyOn(context.chooser, 'prefersGpu').mockReturnValue(true);
    const points = uniform(100_000, 3);
    const result = await densityPeaks(points, { ...KNN, context, onProgress: () => device.destroy() });
    expect([result.backend, result.warnings]).toEqual(['cpu', [expect.stringContaining('lost')]]);
    const { labels } = await densityPeaks(points, { ...KNN, backend: 'cpu' });
    expect(result.labels.every((label, row) => label === labels[row])).toBe(true);
  });

  it('is over once a device of its own has been replaced', async () => {
    const context = createContext();
    owned.push(context);
    const { device } = await context.runtime();
    device.destroy();
    await device.lost;
    expect((await densityPeaks(SMALL, { ...KNN, context, backend: 'gpu' })).clusterCount).toBe(3);
  });

  it('of a software driver that ends long loops early is an error', async () => {
    const { context } = await ownDevice();
    Object.assign(await context.adapter(), { software: true });
    vi.spyOn(GpuSession.prototype, 'read').mockResolvedValueOnce(Uint32Array.of(70_000, 65_535));
    await expect(densityPeaks(SMALL, { ...KNN, context, backend: 'gpu' })).rejects.toThrow(
      'cuts long loops short',
    );
  });

  it('in validation is an error, not zeros', async () => {
    const piece =
      'var<storage, read> a: array<u32>;\nvar<storage, read_write> b: array<u32>;\nfn run(i: u32) { b[i] = a[i]; }';
    const aliasing = definePass('aliasing', {
      async gpu(gpu) {
        const array = gpu.allocate(4);
        gpu.dispatch(await gpu.kernel({ label: 'aliasing', pieces: [piece] }), { a: array, b: array }, 4);
        return gpu.read(array, new Uint32Array(4));
      },
    });
    await expect(onEngine('gpu', aliasing)).rejects.toMatchObject({ code: 'GPU_ERROR' });
    const broken = definePass('broken', {
      gpu: (gpu) => gpu.kernel({ label: 'broken', pieces: ['fn run('] }),
    });
    await expect(onEngine('gpu', broken)).rejects.toMatchObject({ code: 'GPU_ERROR' });
    expect(defaultContext().memory().inUse).toBe(0);
  });
});

it('folds a dispatch of more workgroups than one dimension allows', async () => {
  const count = 65_536 * 64 + 5;
  const piece =
    'var<storage, read_write> out: array<u32>;\nfn run(i: u32) { if (i < arrayLength(&out)) { out[i] += i; } }';
  const numbering = definePass('numbering', {
    async gpu(gpu) {
      const out = gpu.allocate(count);
      gpu.dispatch(await gpu.kernel({ label: 'numbering', pieces: [piece] }), { out }, count);
      return gpu.read(out, new Uint32Array(count));
    },
  });
  expect((await onEngine('gpu', numbering)).every((value, at) => value === at)).toBe(true);
});

describe("the caller's device", () => {
  it.each([USAGE.storage, USAGE.bindable])('supplies points in a buffer of usage %i', async (usage) => {
    const { device, context } = await ownDevice();
    const buffer = device.createBuffer({ size: 20, usage, mappedAtCreation: true });
    new Float32Array(buffer.getMappedRange()).set([0, 2, 10, 13, 99]);
    buffer.unmap();
    const points = { buffer, count: 4, dims: 1 };
    const { distances } = await nearestNeighbors(points, { neighbors: 1, context });
    expect(Array.from(distances)).toEqual([2, 2, 3, 3]);
    await expect(nearestNeighbors(points, { neighbors: 1 })).rejects.toThrow('createContext({ device })');
    await expect(nearestNeighbors({ ...points, count: 6 }, { neighbors: 1, context })).rejects.toThrow(
      'holds 20 bytes',
    );
  });

  it('outlives the context, which frees its buffers', async () => {
    const { device, context } = await ownDevice();
    await densityPeaks(SMALL, { ...KNN, context, backend: 'gpu' });
    expect(context.memory().idle).toBeGreaterThan(0);
    context.destroy();
    expect(context.memory()).toEqual({ inUse: 0, idle: 0 });
    await expect(densityPeaks(line(1, 2), { context })).rejects.toMatchObject({ code: 'CONTEXT_DESTROYED' });
    const again = await densityPeaks(SMALL, { ...KNN, context: createContext({ device }), backend: 'gpu' });
    expect(again.clusterCount).toBe(3);
  });
});
