import wgsl from '../../../shaders/tsne-gradient.wgsl?raw';
import wasm from '../../../wasm/tsne-gradient.ts?wasm';
import { clamp } from '../../math/statistics.ts';
import type { Column } from '../columns/column.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePlacedPass, type Engine } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';
import type { Laplacian } from './laplacian-filter.ts';

/** Points of one invocation. */
const TILE = 4;
/** Between two ticks on the CPU. */
const CPU_BATCH_PAIRS = 2 ** 23;

/** `map` has a row for each node of `affinities`, which are symmetric and sum to 1. */
function plan(affinities: Laplacian, map: Float32Array, exaggeration: number) {
  const { count } = affinities;
  const dims = map.length / count;
  const width = 4 * Math.ceil(dims / 4);
  const forceWords = 2 * width + 4;
  const places = new Float32Array(count * width);
  for (let at = 0; at < map.length; at++) places[Math.floor(at / dims) * width + (at % dims)] = map[at];
  return {
    count,
    dims,
    width,
    places,
    forceWords,
    gradientOf(forces: Float32Array): Float64Array {
      let total = 0;
      for (let row = 0; row < count; row++) total += forces[row * forceWords + 2 * width];
      const gradient = new Float64Array(map.length);
      for (let at = 0; at < map.length; at++) {
        const pull = Math.floor(at / dims) * forceWords + (at % dims);
        gradient[at] = 4 * (exaggeration * forces[pull] - forces[pull + width] / (total || 1));
      }
      return gradient;
    },
  };
}

function placeEdges(engine: Engine, affinities: Laplacian): Promise<Column[]> {
  return engine.remember(['affinities', affinities], async (scope) => [
    scope.upload(affinities.starts),
    scope.upload(affinities.edges),
  ]);
}

async function onGpu(
  gpu: GpuSession,
  [starts, edges]: Column[],
  ...inputs: Parameters<typeof plan>
): Promise<Float64Array> {
  const { count, width, places, forceWords, gradientOf } = plan(...inputs);
  const kernel = await gpu.kernel({
    label: 'tsneGradient',
    pieces: [wgsl],
    constants: { QUADS: width / 4, TILE },
  });
  const span = clamp(Math.floor(gpu.maxBindingBytes / (4 * forceWords)), 1, count);
  const arrays = {
    starts: gpu.whole(starts),
    edges: gpu.whole(edges),
    places: gpu.upload(places),
    forces: gpu.allocate(span * forceWords),
  };
  const forces = new Float32Array(count * forceWords);
  // A pair takes about twice as long as the load that a tile shares.
  const cost = (2 * count * width) / TILE;
  await gpu.pace({ count, cost, unit: TILE * gpu.shape.workgroupSize, span }, (first, end) => {
    gpu.dispatch(
      kernel,
      { ...arrays, batch: { pointCount: count, first, end } },
      Math.ceil((end - first) / TILE),
    );
    return gpu.readLater(arrays.forces, forces.subarray(first * forceWords, end * forceWords));
  });
  await gpu.readAll();
  return gradientOf(forces);
}

async function onCpu(cpu: CpuSession, ...inputs: Parameters<typeof plan>): Promise<Float64Array> {
  const [affinities, map] = inputs;
  const { count, dims, places, forceWords, gradientOf } = plan(...inputs);
  const { findForces } = await cpu.load(wasm);
  const padded = 4 * Math.ceil(count / 4);
  const turned = new Float32Array(Math.max(2, dims) * padded);
  for (let at = 0; at < map.length; at++) turned[(at % dims) * padded + Math.floor(at / dims)] = map[at];
  const [starts, edges, rows, columns, spans] = [
    affinities.starts,
    affinities.edges,
    places,
    turned,
    new Float32Array(padded).fill(Infinity).fill(1, 0, count),
  ].map((values) => cpu.upload(values));
  const [scratch, forces] = [cpu.allocate(padded), cpu.allocate(count * forceWords)];
  const size = Math.ceil(CPU_BATCH_PAIRS / count);
  for (let first = 0; first < count; first += size) {
    const end = Math.min(count, first + size);
    findForces(first, end, dims, starts, edges, rows, columns, 4 * padded, spans, scratch, forces);
    await cpu.progress.tick(end / count);
  }
  return gradientOf(cpu.floats(forces, count * forceWords));
}

/**
 * The exact gradient of t-SNE's divergence at a map. Time is quadratic in the points, so they are few
 * enough for the map and the graph to be bound whole.
 */
export const tsneGradient = definePlacedPass('tsneGradient', { place: placeEdges, gpu: onGpu, cpu: onCpu });
