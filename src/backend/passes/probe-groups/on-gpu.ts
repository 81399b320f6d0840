import probePiece from '../../../../shaders/probe-groups.wgsl?raw';
import { asFloats } from '../../../math/float.ts';
import { clamp } from '../../../math/statistics.ts';
import type { Column } from '../../columns/column.ts';
import type { Engine } from '../../engine.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK, blockCount, blockRange } from '../../tree/layout.ts';
import {
  addOutput,
  emptyAnswer,
  type Group,
  HEADER,
  KINDS,
  LARGEST_RUN,
  outputWords,
  PIECE,
  PLACE_STEPS,
  type Probe,
  parametersOf,
  probesByGroup,
} from './problem.ts';

/** The points of one group that are in one chunk. */
interface Run {
  readonly group: Group;
  readonly start: number;
  readonly count: number;
  readonly firstBlock: number;
}

interface Chunk {
  readonly runs: readonly Run[];
  readonly blocks: Column;
}

/** One probe on one run. */
interface Task {
  readonly run: Run;
  readonly probe: Probe;
  readonly answer: Float64Array;
}

const KERNEL = {
  label: 'probe',
  pieces: [probePiece],
  constants: {
    PIECE,
    PLACE_STEPS,
    HEADER,
    EXTENT: KINDS.extent,
    HISTOGRAM: KINDS.histogram,
    STEP: KINDS.step,
  },
};
const TASK_WORDS = 12;
const LARGEST_OUTPUT_BYTES = 2 ** 25;

/** The groups end to end, in chunks that fit a binding. */
function uploadGroups(engine: Engine, groups: readonly Group[]): Chunk[] {
  const [{ dims }] = groups;
  const capacity = Math.floor(clamp(engine.bindingWords / dims, BLOCK, LARGEST_RUN) / BLOCK);
  const chunks: { runs: Run[]; used: number }[] = [{ runs: [], used: 0 }];
  for (const group of groups) {
    for (let start = 0; start < group.count; ) {
      if (chunks[chunks.length - 1].used === capacity) chunks.push({ runs: [], used: 0 });
      const chunk = chunks[chunks.length - 1];
      const count = Math.min(group.count - start, (capacity - chunk.used) * BLOCK);
      chunk.runs.push({ group, start, count, firstBlock: chunk.used });
      chunk.used += blockCount(count);
      start += count;
    }
  }
  return chunks.map(({ runs, used }) => {
    const values = new Float32Array(used * BLOCK * dims);
    for (const run of runs)
      values.set(blockRange(run.group.blocks, dims, run), run.firstBlock * BLOCK * dims);
    return { runs, blocks: engine.upload(values, dims) };
  });
}

export function placeGroups(engine: Engine, groups: readonly Group[]): Promise<Chunk[]> {
  return engine.remember(['groups', groups], async (scope) => uploadGroups(scope, groups));
}

/** As many tasks together as keep their arrays within a binding. */
function inBatches(gpu: GpuSession, tasks: readonly Task[]): Task[][] {
  const room = Math.min(gpu.maxBindingBytes, LARGEST_OUTPUT_BYTES) / 4;
  const batches: Task[][] = [];
  let load = Infinity;
  for (const task of tasks) {
    const { count, group } = task.run;
    const words = Math.max(outputWords(task.probe, count), group.dims, TASK_WORDS);
    load += words;
    if (load > room) {
      batches.push([]);
      load = words;
    }
    batches[batches.length - 1].push(task);
  }
  return batches;
}

async function queueBatch(
  gpu: GpuSession,
  column: Column,
  tasks: readonly Task[],
  done: (share: number) => number,
): Promise<void> {
  const { dims } = tasks[0].run.group;
  const records = new Uint32Array(tasks.length * TASK_WORDS);
  const directions = new Float32Array(tasks.length * dims);
  const starts = [0];
  let [pieceCount, pointCount] = [0, 0];
  for (const [index, { run, probe }] of tasks.entries()) {
    asFloats(records).set(parametersOf(probe), index * TASK_WORDS);
    const shape = [KINDS[probe.kind], pieceCount, run.firstBlock, run.count, starts[index]];
    records.set(shape, index * TASK_WORDS + 4);
    directions.set(probe.direction, index * dims);
    pieceCount += Math.ceil(run.count / PIECE);
    pointCount += run.count;
    starts.push(starts[index] + outputWords(probe, run.count));
  }
  const words = new Uint32Array(starts[tasks.length]);
  const arrays = {
    tasks: gpu.upload(records),
    directions: gpu.upload(directions),
    output: gpu.allocate(words.length),
  };
  const [kernel, blocks] = [await gpu.kernel(KERNEL), gpu.whole(column)];
  const pointCost = 2 * dims + 2;
  const costs = { cost: (pointCost * pointCount) / pieceCount, worstCost: pointCost * PIECE };
  await gpu.pace(
    { count: pieceCount, ...costs, done: (end) => done(end / pieceCount) },
    (firstPiece, endPiece) => {
      const batch = { dims, taskCount: tasks.length, firstPiece, endPiece };
      gpu.dispatch(kernel, { batch, blocks, ...arrays }, endPiece - firstPiece);
    },
  );
  await gpu.readLater(arrays.output, words, () => {
    for (const [index, { probe, answer }] of tasks.entries())
      addOutput(probe, words.subarray(starts[index], starts[index + 1]), answer);
  });
  for (const array of Object.values(arrays)) gpu.release(array);
}

export async function probeOnGpu(
  gpu: GpuSession,
  chunks: readonly Chunk[],
  _: readonly Group[],
  probes: readonly Probe[],
): Promise<Float64Array[]> {
  const answers = probes.map(emptyAnswer);
  const byGroup = probesByGroup(probes);
  for (const [chunk, { runs, blocks }] of chunks.entries()) {
    const tasks = runs.flatMap((run) =>
      (byGroup.get(run.group) ?? []).map((index) => ({ run, probe: probes[index], answer: answers[index] })),
    );
    const batches = inBatches(gpu, tasks);
    for (const [index, batch] of batches.entries())
      await queueBatch(
        gpu,
        blocks,
        batch,
        (share) => (chunk + (index + share) / batches.length) / chunks.length,
      );
  }
  await gpu.readAll();
  return answers;
}
