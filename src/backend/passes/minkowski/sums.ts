import powerPiece from '../../../../shaders/minkowski/power.wgsl?raw';
import sumsPiece from '../../../../shaders/minkowski/sums.wgsl?raw';
import twin from '../../../../wasm/minkowski.ts?wasm';
import type { PointSet } from '../../../data/point-set.ts';
import { scaled } from '../../../math/float.ts';
import { clamp } from '../../../math/statistics.ts';
import type { CpuSession } from '../../cpu/session.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { alignSegments } from '../../search/segments.ts';
import { BLOCK, blockCount, layOutRows } from '../../tree/layout.ts';
import { CPU_BATCH, PRODUCTS_A_WORD } from '../linear/batches.ts';
import { POWER_PRODUCTS } from './assign.ts';

export interface Clusters {
  readonly points: PointSet;
  /** The rows of each cluster; none is empty. */
  readonly members: readonly Uint32Array[];
  /** What the kernels see the coordinates divided by. */
  readonly unit: number;
}

/** Holds the clusters for the length of a pass. */
export interface PowerSums {
  /** How many sets of centres one call may take. */
  readonly mostSets: number;
  /** Σ |centre − value|^exponent for each set, cluster and column; `keepsSign` signs each term by its gap. */
  about(centers: Float64Array, exponent: number, keepsSign: boolean): Promise<Float64Array>;
}

/** Runs of at most CPU_BATCH points of one cluster: its number, a first block and a count. */
interface Chunk {
  readonly runs: Uint32Array;
  readonly blocks: Float32Array;
}

const RUN_WORDS = 3;
/** Bounds a binding, and the work of one turn of the CPU. */
const CHUNK_WORDS = { gpu: 2 ** 23, cpu: 2 ** 20 };
/** Bounds the sets of centres that go together, and their totals. */
const SET_WORDS = 2 ** 20;

function cutIntoChunks({ points, members, unit }: Clusters, words: number): Chunk[] {
  const mostBlocks = Math.max(1, Math.floor(words / (BLOCK * points.dims)));
  const runLength = Math.min(CPU_BATCH, mostBlocks * BLOCK);
  const groups: { runs: number[]; rows: Uint32Array[] }[] = [];
  let filled = mostBlocks;
  members.forEach((own, cluster) => {
    for (let first = 0; first < own.length; first += runLength) {
      const rows = own.subarray(first, first + runLength);
      if (filled + blockCount(rows.length) > mostBlocks) {
        groups.push({ runs: [], rows: [] });
        filled = 0;
      }
      groups[groups.length - 1].runs.push(cluster, filled, rows.length);
      groups[groups.length - 1].rows.push(rows);
      filled += blockCount(rows.length);
    }
  });
  return groups.map(({ runs, rows }) => ({
    runs: Uint32Array.from(runs),
    blocks: layOutRows(points, alignSegments(rows, BLOCK).rows, unit).blocks,
  }));
}

/** Adds the f32 totals of a chunk's runs to their clusters', in f64. */
function addRuns({ runs }: Chunk, dims: number, totals: Float32Array, sums: Float64Array): void {
  for (let run = 0; run < runs.length / RUN_WORDS; run++) {
    const to = runs[RUN_WORDS * run] * dims;
    for (let column = 0; column < dims; column++) sums[to + column] += totals[run * dims + column];
  }
}

function widestTotals(chunks: readonly Chunk[], dims: number): number {
  return chunks.reduce((most, { runs }) => Math.max(most, (runs.length / RUN_WORDS) * dims), 0);
}

export async function powerSumsOnGpu(gpu: GpuSession, clusters: Clusters, sets = 1): Promise<PowerSums> {
  const { points, members, unit } = clusters;
  const { dims } = points;
  const kernel = await gpu.kernel({ label: 'minkowskiSums', pieces: [powerPiece, sumsPiece] });
  const words = Math.min(gpu.maxBindingBytes / 4, CHUNK_WORDS.gpu);
  const chunks = cutIntoChunks(clusters, words);
  const held = chunks.map(({ runs, blocks }) => ({ runs: gpu.upload(runs), blocks: gpu.upload(blocks) }));
  const width = members.length * dims;
  const widest = widestTotals(chunks, dims);
  const mostSets = clamp(Math.floor(Math.min(words, SET_WORDS) / Math.max(width, widest)), 1, sets);
  const arrays = { centers: gpu.allocate(mostSets * width), totals: gpu.allocate(mostSets * widest) };
  const termCost = POWER_PRODUCTS / PRODUCTS_A_WORD;
  const about: PowerSums['about'] = async (centers, exponent, keepsSign) => {
    const found = new Float64Array(centers.length);
    const setCount = centers.length / width;
    gpu.write(arrays.centers, scaled(centers, 1 / unit));
    for (const [index, chunk] of chunks.entries()) {
      const runCount = chunk.runs.length / RUN_WORDS;
      const shape = { dims, runCount, clusterCount: members.length, exponent, keepsSign };
      const work = {
        count: setCount * runCount * dims,
        cost: (termCost * chunk.blocks.length) / (runCount * dims),
        worstCost: termCost * CPU_BATCH,
        done: () => 0,
      };
      await gpu.pace(work, (first, end) =>
        gpu.dispatch(kernel, { ...arrays, ...held[index], sums: { ...shape, first, end } }, end - first),
      );
      await gpu.readLater(arrays.totals, new Float32Array(work.count), (totals) => {
        for (let set = 0; set < setCount; set++)
          addRuns(chunk, dims, totals.subarray(set * runCount * dims), found.subarray(set * width));
      });
    }
    await gpu.readAll();
    const factor = unit ** exponent;
    return found.map((total) => total * factor);
  };
  return { mostSets, about };
}

export async function powerSumsOnCpu(cpu: CpuSession, clusters: Clusters): Promise<PowerSums> {
  const { points, members, unit } = clusters;
  const { dims } = points;
  const { sumRuns } = await cpu.load(twin);
  const chunks = cutIntoChunks(clusters, CHUNK_WORDS.cpu);
  const held = chunks.map(({ runs, blocks }) => ({ runs: cpu.upload(runs), blocks: cpu.upload(blocks) }));
  const middles = cpu.allocate(members.length * dims);
  const totals = cpu.allocate(widestTotals(chunks, dims));
  const about: PowerSums['about'] = async (centers, exponent, keepsSign) => {
    const found = new Float64Array(centers.length);
    cpu.floats(middles, centers.length).set(scaled(centers, 1 / unit));
    for (const [index, chunk] of chunks.entries()) {
      const runCount = chunk.runs.length / RUN_WORDS;
      sumRuns(
        held[index].blocks,
        dims,
        held[index].runs,
        runCount,
        middles,
        exponent,
        Number(keepsSign),
        totals,
      );
      addRuns(chunk, dims, cpu.floats(totals, runCount * dims), found);
      await cpu.progress.tick(0);
    }
    const factor = unit ** exponent;
    return found.map((total) => total * factor);
  };
  return { mostSets: 1, about };
}
