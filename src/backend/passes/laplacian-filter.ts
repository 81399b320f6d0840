import wgsl from '../../../shaders/laplacian-filter.wgsl?raw';
import wasm from '../../../wasm/laplacian-filter.ts?wasm';
import { asFloats } from '../../math/float.ts';
import type { Graph } from '../../math/graph.ts';
import type { Column } from '../columns/column.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePlacedPass, type Engine } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';

/** Vectors that are filtered side by side. Entry i of vector j is at ((j >> 3) × nodes + i) × 8 + (j & 7). */
export const PANEL = 8;

/** The Chebyshev polynomial of a degree that is 1 at zero and least from `low` to `high`. */
export interface Filter {
  readonly degree: number;
  readonly low: number;
  readonly high: number;
}

/** The operator (Lv)ᵢ = Σ weightᵢⱼ (vᵢ − vⱼ), as the kernels read it. */
export interface Laplacian {
  readonly count: number;
  readonly starts: Uint32Array;
  /** Pairs of a node and an f32 weight. */
  readonly edges: Uint32Array;
}

/** Of the panels that are filtered together. */
const LARGEST_BATCH_BYTES = 2 ** 24;
/** A lighter edge changes no f32 sum, and its products would be denormal, which is slow. */
const FAINTEST = 2 ** -60;

/** Each node's edges are divided by its entry of `divisors`, which should leave none above about 1. */
export function packLaplacian({ count, starts, targets, weights }: Graph, divisors: Float64Array): Laplacian {
  const edges = new Uint32Array(2 * targets.length);
  const floats = asFloats(edges);
  for (let node = 0; node < count; node++) {
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
      const weight = weights[edge] / divisors[node];
      edges[2 * edge] = targets[edge];
      floats[2 * edge + 1] = weight < FAINTEST ? 0 : weight;
    }
  }
  return { count, starts, edges };
}

/** Each step is change ← momentum × change − rate × Lv, then v ← v + change. */
function stepsOf({ degree, low, high }: Filter): { momentum: number; rate: number }[] {
  const [middle, halfWidth] = [(high + low) / 2, (high - low) / 2];
  const steps = [{ momentum: 0, rate: 1 / middle }];
  for (let ratio = halfWidth / middle; steps.length < degree; ) {
    const next = 1 / ((2 * middle) / halfWidth - ratio);
    steps.push({ momentum: next * ratio, rate: (2 * next) / halfWidth });
    ratio = next;
  }
  return steps;
}

/** A run of nodes whose edges fit a binding. */
interface Chunk {
  readonly firstNode: number;
  readonly chunkCount: number;
  readonly starts: Column;
  readonly edges: Column;
}

function placeEdges(engine: Engine, laplacian: Laplacian): Promise<Chunk[]> {
  const { count, starts, edges } = laplacian;
  const fitting = engine.bindingWords / 2;
  return engine.remember(['laplacian', laplacian], async (scope) => {
    const chunks: Chunk[] = [];
    for (let first = 0, end = 1; first < count; first = end++) {
      while (end < count && end - first < fitting && starts[end + 1] - starts[first] <= fitting) end++;
      chunks.push({
        firstNode: first,
        chunkCount: end - first,
        starts: scope.upload(starts.subarray(first, end + 1)),
        edges: scope.upload(edges.subarray(2 * starts[first], 2 * starts[end])),
      });
    }
    return chunks;
  });
}

async function filterOnGpu(
  gpu: GpuSession,
  chunks: Chunk[],
  { count: nodeCount }: Laplacian,
  block: Float32Array,
  filter: Filter,
) {
  const kernel = await gpu.kernel({ label: 'laplacianFilter', pieces: [wgsl] });
  const steps = stepsOf(filter);
  const panelWords = nodeCount * PANEL;
  // Panels are independent, so as many go together as there is room for.
  const together = Math.min(gpu.maxBindingBytes, LARGEST_BATCH_BYTES) / 4 / panelWords;
  const size = Math.min(block.length, panelWords * Math.max(1, Math.floor(together)));
  const changes = gpu.allocate(size);
  let [vectors, stepped] = [gpu.allocate(size), gpu.allocate(size)];
  for (let start = 0; start < block.length; start += size) {
    const part = block.subarray(start, start + size);
    gpu.write(vectors, part);
    for (const [index, rates] of steps.entries()) {
      const done = () => (start + (part.length * index) / steps.length) / block.length;
      for (const { firstNode, chunkCount, starts, edges } of chunks) {
        const arrays = { starts: gpu.whole(starts), edges: gpu.whole(edges), vectors, changes, stepped };
        const cost = 4 * PANEL * chunkCount + (1 + PANEL / 2) * edges.count;
        await gpu.pace({ count: part.length / panelWords, cost, unit: 1, done }, (firstPanel, end) => {
          const step = { ...rates, nodeCount, firstNode, chunkCount, firstPanel, panels: end - firstPanel };
          gpu.dispatch(kernel, { step, ...arrays }, chunkCount * step.panels);
        });
      }
      [vectors, stepped] = [stepped, vectors];
    }
    await gpu.readLater(vectors, part);
  }
  await gpu.readAll();
}

async function filterOnCpu(cpu: CpuSession, laplacian: Laplacian, block: Float32Array, filter: Filter) {
  const { step } = await cpu.load(wasm);
  const steps = stepsOf(filter);
  const size = laplacian.count * PANEL;
  const [starts, edges] = [cpu.upload(laplacian.starts), cpu.upload(laplacian.edges)];
  const changes = cpu.allocate(size);
  let [vectors, stepped] = [cpu.allocate(size), cpu.allocate(size)];
  for (let start = 0; start < block.length; start += size) {
    cpu.floats(vectors, size).set(block.subarray(start, start + size));
    for (const [index, { momentum, rate }] of steps.entries()) {
      step(laplacian.count, starts, edges, vectors, changes, stepped, momentum, rate);
      [vectors, stepped] = [stepped, vectors];
      await cpu.progress.tick((start + (size * index) / steps.length) / block.length);
    }
    block.set(cpu.floats(vectors, size), start);
  }
}

/** Replaces each vector v of the block, which is in panels, by filter(L) v. */
export const laplacianFilter = definePlacedPass('laplacianFilter', {
  place: placeEdges,
  gpu: filterOnGpu,
  cpu: filterOnCpu,
});
