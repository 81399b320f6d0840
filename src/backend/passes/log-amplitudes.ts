import amplitude from '../../../shaders/log-amplitudes.wgsl?raw';
import {
  type Encoded,
  LEAST_LENGTH,
  logAmplitudesOnHost,
  type ProductState,
} from '../../math/product-state.ts';
import { clamp } from '../../math/statistics.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePass } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';

export const MAX_BOND = 32;
/** Multiply-adds in one batch. */
const BATCH_PRODUCTS = { gpu: 2 ** 26, cpu: 2 ** 23 };

function widestBond(state: ProductState): number {
  return state.reduce((widest, { right }) => Math.max(widest, right), 1);
}

function batchSize(backend: keyof typeof BATCH_PRODUCTS, state: ProductState): number {
  return Math.ceil(BATCH_PRODUCTS[backend] / (2 * state.length * widestBond(state) ** 2));
}

function padSites(state: ProductState, bond: number): Float32Array {
  const padded = new Float32Array(state.length * bond * bond * 2);
  state.forEach(({ right, entries }, site) => {
    entries.forEach((entry, at) => {
      const row = Math.floor(at / right);
      padded[((site * bond + (row >> 1)) * bond + (at % right)) * 2 + (row & 1)] = entry;
    });
  });
  return padded;
}

async function onGpu(gpu: GpuSession, state: ProductState, columns: Encoded): Promise<Float64Array> {
  const kernel = await gpu.kernel({ label: 'logAmplitudes', pieces: [amplitude], constants: { MAX_BOND } });
  const logs = new Float64Array(columns[0].length / 2);
  const [siteCount, bond] = [state.length, widestBond(state)];
  const fitting = Math.floor(gpu.maxBindingBytes / (8 * siteCount));
  const size = clamp(Math.min(fitting, batchSize('gpu', state)), 1, logs.length);
  const batch = new Float32Array(2 * size * siteCount);
  const arrays = {
    sites: gpu.upload(padSites(state, bond)),
    encoded: gpu.allocate(batch.length),
    amplitudes: gpu.allocate(2 * size),
  };
  for (let first = 0; first < logs.length; first += size) {
    const count = Math.min(size, logs.length - first);
    for (const [site, column] of columns.entries())
      batch.set(column.subarray(2 * first, 2 * (first + count)), 2 * site * count);
    gpu.write(arrays.encoded, batch);
    gpu.dispatch(kernel, { ...arrays, chain: { count, siteCount, bond } }, count);
    const found = await gpu.read(arrays.amplitudes, new Float32Array(2 * count));
    for (let i = 0; i < count; i++)
      logs[first + i] = Math.log(Math.max(found[2 * i], LEAST_LENGTH)) + Math.LN2 * found[2 * i + 1];
    await gpu.progress.tick((first + count) / logs.length);
  }
  return logs;
}

async function onCpu(cpu: CpuSession, state: ProductState, columns: Encoded): Promise<Float64Array> {
  const logs = new Float64Array(columns[0].length / 2);
  const size = batchSize('cpu', state);
  for (let first = 0; first < logs.length; first += size) {
    const batch = columns.map((column) => column.subarray(2 * first, 2 * (first + size)));
    logs.set(logAmplitudesOnHost(state, batch), first);
    await cpu.progress.tick((first + size) / logs.length);
  }
  return logs;
}

/** ln |amplitude| of each encoded point under a matrix product state. */
export const logAmplitudes = definePass('logAmplitudes', { gpu: onGpu, cpu: onCpu });
