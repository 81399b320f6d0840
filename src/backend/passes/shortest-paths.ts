import wgsl from '../../../shaders/shortest-paths.wgsl?raw';
import wasm from '../../../wasm/shortest-paths.ts?wasm';
import type { Graph } from '../../math/graph.ts';
import { clamp, range, sum } from '../../math/statistics.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePass } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';
import { packLaplacian } from './laplacian-filter.ts';

/** Stands for infinity, in units of the longest edge. Adding an edge to it changes nothing. */
const UNREACHED = 2 ** 100;
const CPU_SOURCES = 16;
/** Between two looks at whether the paths are final. */
const SWEEPS_A_READ = 4;
const LARGEST_PANEL_BYTES = 2 ** 24;

/** Sweeps in this order, and against it, carry a path over many edges at once. */
function breadthFirstOrder({ count, starts, targets }: Graph): Uint32Array {
  const order = new Uint32Array(count);
  const seen = new Uint8Array(count);
  let end = 0;
  const visit = (node: number): void => {
    if (!seen[node]) order[end++] = node;
    seen[node] = 1;
  };
  for (let root = 0, place = 0; root < count; root++) {
    for (visit(root); place < end; place++)
      targets.subarray(starts[order[place]], starts[order[place] + 1]).forEach(visit);
  }
  return order;
}

function plan(graph: Graph) {
  const unit = 2 ** Math.ceil(Math.log2(Math.max(0, range(graph.weights)[1]) || 1));
  const packed = packLaplacian(graph, new Float64Array(graph.count).fill(unit));
  return { ...packed, unit, order: breadthFirstOrder(graph) };
}

/** Fills the matrix `width` sources at a time. `relax` shortens their lengths in place, until they are final. */
async function inPanels(
  { count, unit }: ReturnType<typeof plan>,
  width: number,
  relax: (lengths: Float32Array, done: number) => Promise<void>,
): Promise<Float32Array> {
  const matrix = new Float32Array(count * count);
  const lengths = new Float32Array(count * width);
  for (let first = 0; first < count; first += width) {
    const sources = Math.min(width, count - first);
    lengths.fill(UNREACHED);
    for (let source = 0; source < sources; source++) lengths[(first + source) * width + source] = 0;
    await relax(lengths, first / count);
    for (let source = 0, to = first * count; source < sources; source++) {
      for (let from = source; from < lengths.length; from += width)
        matrix[to++] = lengths[from] < UNREACHED ? lengths[from] * unit : Infinity;
    }
  }
  return matrix;
}

async function onGpu(gpu: GpuSession, graph: Graph): Promise<Float32Array> {
  const kernel = await gpu.kernel({ label: 'shortestPaths', pieces: [wgsl] });
  const planned = plan(graph);
  const nodeCount = graph.count;
  const most = Math.min(gpu.maxBindingBytes, LARGEST_PANEL_BYTES) / (16 * nodeCount);
  const quads = clamp(Math.floor(most), 1, Math.ceil(nodeCount / 4));
  const arrays = {
    order: gpu.upload(planned.order),
    starts: gpu.upload(planned.starts),
    edges: gpu.upload(planned.edges),
    lengths: gpu.allocate(4 * quads * nodeCount),
    settled: gpu.allocate(quads),
  };
  const worstCost = 10 * nodeCount + 6 * graph.targets.length;
  return inPanels(planned, 4 * quads, async (lengths, done) => {
    gpu.write(arrays.lengths, lengths);
    gpu.clear(arrays.settled);
    for (const settled = new Uint32Array(quads); settled.includes(0); ) {
      const work = {
        count: quads,
        cost: worstCost * (1 - sum(settled) / quads),
        worstCost,
        done: () => done,
      };
      for (let turn = 0; turn < SWEEPS_A_READ; turn++) {
        await gpu.pace(work, (first, end) => {
          const sweep = { nodeCount, quads, first, end, backwards: turn % 2 };
          gpu.dispatch(kernel, { ...arrays, sweep }, end - first);
        });
      }
      await gpu.readAll([
        [arrays.settled, settled],
        [arrays.lengths, lengths],
      ]);
    }
  });
}

async function onCpu(cpu: CpuSession, graph: Graph): Promise<Float32Array> {
  const { sweep } = await cpu.load(wasm);
  const planned = plan(graph);
  const [order, starts, edges] = [planned.order, planned.starts, planned.edges].map((words) =>
    cpu.upload(words),
  );
  const panel = cpu.allocate(CPU_SOURCES * graph.count);
  return inPanels(planned, CPU_SOURCES, async (lengths, done) => {
    cpu.floats(panel, lengths.length).set(lengths);
    for (let turn = 0; sweep(graph.count, order, starts, edges, panel, turn % 2); turn++)
      await cpu.progress.tick(done);
    lengths.set(cpu.floats(panel, lengths.length));
  });
}

/**
 * The matrix of shortest paths in a small graph that lists each edge both ways; Infinity between its
 * parts. The graph is bound whole, and the matrix in panels. Both backends give the same bits.
 */
export const shortestPaths = definePass('shortestPaths', { gpu: onGpu, cpu: onCpu });
