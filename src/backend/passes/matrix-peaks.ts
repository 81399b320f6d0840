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
const LARGEST_BATCH_BYTES = 2 ** 24;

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
  const span = clamp(Math.floor(Math.min(gpu.maxBindingBytes, LARGEST_BATCH_BYTES) / 4 / width), 1, width);
  const batch = new Float32Array(span * width);
  const arrays = {
    matrix: gpu.allocate(batch.length),
    inverseRadii: gpu.upload(inverseRadii),
    densities: gpu.allocate(words),
    deltas: gpu.allocate(words),
  };
  for (const findsDeltas of [0, 1]) {
    const done = (end: number) => (findsDeltas + end / width) / 2;
    await gpu.pace({ count: width, cost: 5 * quads * width, span, done }, (first, end) => {
      const rows = { width, first, count: end - first, quads, findsDeltas, far: FAR };
      gpu.write(arrays.matrix, copyRows(first, batch.subarray(0, rows.count * width)));
      gpu.dispatch(kernel, { ...arrays, rows }, rows.count * quads);
    });
  }
  const [densities, deltas] = [new Float32Array(words), new Float32Array(words)];
  await gpu.readAll([
    [arrays.densities, densities],
    [arrays.deltas, deltas],
  ]);
  return decisionGraphs(densities, deltas);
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
