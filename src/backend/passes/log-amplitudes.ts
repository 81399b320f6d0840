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
/** Multiply-adds between two ticks on the CPU. */
const CPU_BATCH_PRODUCTS = 2 ** 23;
/** What a site costs on the device beside its products, however narrow its bonds. */
const SITE_COST = 16;
const LARGEST_BATCH_BYTES = 2 ** 24;

function widestBond(state: ProductState): number {
  return state.reduce((widest, { right }) => Math.max(widest, right), 1);
}

/** The multiply-adds of one point. */
function productsOf(state: ProductState): number {
  return 2 * state.length * widestBond(state) ** 2;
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
  const fitting = Math.floor(Math.min(gpu.maxBindingBytes, LARGEST_BATCH_BYTES) / (8 * siteCount));
  const span = clamp(fitting, 1, logs.length);
  const batch = new Float32Array(2 * span * siteCount);
  const arrays = {
    sites: gpu.upload(padSites(state, bond)),
    encoded: gpu.allocate(batch.length),
    amplitudes: gpu.allocate(2 * span),
  };
  const cost = productsOf(state) + SITE_COST * siteCount;
  await gpu.pace({ count: logs.length, cost, span }, (first, end) => {
    const count = end - first;
    for (const [site, column] of columns.entries())
      batch.set(column.subarray(2 * first, 2 * end), 2 * site * count);
    gpu.write(arrays.encoded, batch.subarray(0, 2 * siteCount * count));
    gpu.dispatch(kernel, { ...arrays, chain: { count, siteCount, bond } }, count);
    return gpu.readLater(arrays.amplitudes, new Float32Array(2 * count), (found) => {
      for (let i = 0; i < count; i++)
        logs[first + i] = Math.log(Math.max(found[2 * i], LEAST_LENGTH)) + Math.LN2 * found[2 * i + 1];
    });
  });
  await gpu.readAll();
  return logs;
}

async function onCpu(cpu: CpuSession, state: ProductState, columns: Encoded): Promise<Float64Array> {
  const logs = new Float64Array(columns[0].length / 2);
  const size = Math.ceil(CPU_BATCH_PRODUCTS / productsOf(state));
  for (let first = 0; first < logs.length; first += size) {
    const batch = columns.map((column) => column.subarray(2 * first, 2 * (first + size)));
    logs.set(logAmplitudesOnHost(state, batch), first);
    await cpu.progress.tick((first + size) / logs.length);
  }
  return logs;
}

/** ln |amplitude| of each encoded point under a matrix product state. */
export const logAmplitudes = definePass('logAmplitudes', { gpu: onGpu, cpu: onCpu });
