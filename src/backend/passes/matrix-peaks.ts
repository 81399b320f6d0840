import wgsl from '../../../shaders/matrix-peaks.wgsl?raw';
import wasm from '../../../wasm/matrix-peaks.ts?wasm';
import { clamp, range } from '../../math/statistics.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePass } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';

/** The two axes on which density peaks stand out. */
export interface DecisionGraphAxes {
  /** Σ exp(−(distance / radius)²) over all points, the point itself among them. */
  readonly density: Float32Array;
  /** The distance to the nearest denser point, of equal ones the earlier; Infinity if there is none. */
  readonly delta: Float32Array;
}

/** Stands for infinity, in units of the widest radius. */
const FAR = 2 ** 40;
const SUBMIT_ENTRIES = 2 ** 22;

function plan(matrix: Float32Array, radii: readonly number[]) {
  const width = Math.sqrt(matrix.length);
  const quads = Math.ceil(radii.length / 4);
  const unit = 2 ** Math.ceil(Math.log2(range(radii)[1]));
  const lane = (values: Float32Array, index: number): Float32Array =>
    new Float32Array(width).map((_, row) => values[4 * ((index >> 2) * width + row) + (index & 3)]);
  return {
    width,
    quads,
    words: 4 * quads * width,
    inverseRadii: new Float32Array(4 * quads).map((_, at) => unit / radii[Math.min(at, radii.length - 1)]),
    /** Fills `into` with the rows from `first` on, as the kernels read them. */
    copyRows(first: number, into: Float32Array): Float32Array {
      const start = first * width;
      for (let i = 0; i < into.length; i++) into[i] = Math.min(matrix[start + i] / unit, FAR);
      return into;
    },
    decisionGraphs: (densities: Float32Array, deltas: Float32Array): DecisionGraphAxes[] =>
      radii.map((_, index) => ({
        density: lane(densities, index),
        delta: lane(deltas, index).map((delta) => (delta < FAR ? delta * unit : Infinity)),
      })),
  };
}

async function onGpu(gpu: GpuSession, ...inputs: Parameters<typeof plan>): Promise<DecisionGraphAxes[]> {
  const kernel = await gpu.kernel({ label: 'matrixPeaks', pieces: [wgsl] });
  const { width, quads, words, inverseRadii, copyRows, decisionGraphs } = plan(...inputs);
  const size = clamp(Math.floor(Math.min(gpu.maxBindingBytes / 4, SUBMIT_ENTRIES) / width), 1, width);
  const batch = new Float32Array(size * width);
  const arrays = {
    matrix: gpu.allocate(batch.length),
    inverseRadii: gpu.upload(inverseRadii),
    densities: gpu.allocate(words),
    deltas: gpu.allocate(words),
  };
  for (const findsDeltas of [0, 1]) {
    for (let first = 0; first < width; first += size) {
      const count = Math.min(size, width - first);
      gpu.write(arrays.matrix, copyRows(first, batch.subarray(0, count * width)));
      gpu.dispatch(
        kernel,
        { ...arrays, rows: { width, first, count, quads, findsDeltas, far: FAR } },
        count * quads,
      );
      await gpu.queue.wait();
      await gpu.progress.tick((findsDeltas + first / width) / 2);
    }
  }
  const densities = await gpu.read(arrays.densities, new Float32Array(words));
  return decisionGraphs(densities, await gpu.read(arrays.deltas, new Float32Array(words)));
}

async function onCpu(cpu: CpuSession, ...inputs: Parameters<typeof plan>): Promise<DecisionGraphAxes[]> {
  const { sumRow, leastToDenser } = await cpu.load(wasm);
  const { width, quads, words, inverseRadii, copyRows, decisionGraphs } = plan(...inputs);
  const inverses = cpu.upload(inverseRadii);
  const [distances, densities, deltas] = [width, words, words].map((length) => cpu.allocate(length));
  for (const findsDeltas of [0, 1]) {
    for (let row = 0; row < width; row++) {
      copyRows(row, cpu.floats(distances, width));
      for (let quad = 0; quad < quads; quad++) {
        const panel = 16 * quad * width;
        if (findsDeltas)
          leastToDenser(distances, width, densities + panel, row, FAR, deltas + panel + 16 * row);
        else sumRow(distances, width, inverses + 16 * quad, densities + panel + 16 * row);
      }
      if (row % 64 === 0) await cpu.progress.tick((findsDeltas + row / width) / 2);
    }
  }
  return decisionGraphs(cpu.floats(densities, words), cpu.floats(deltas, words));
}

/** The density and delta of every row of a square matrix of distances, for each radius. */
export const matrixPeaks = definePass('matrixPeaks', { gpu: onGpu, cpu: onCpu });
