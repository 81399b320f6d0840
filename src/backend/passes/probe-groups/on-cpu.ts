import probeTwin from '../../../../wasm/probe-groups.ts?wasm';
import type { CpuSession } from '../../cpu/session.ts';
import { BLOCK, blockCount, blockRange } from '../../tree/layout.ts';
import {
  addOutput,
  emptyAnswer,
  type Group,
  KINDS,
  outputWords,
  PIECE,
  type Probe,
  parametersOf,
  probesByGroup,
} from './problem.ts';

/** The points that are in WebAssembly's memory at one time, for all probes of their group. */
const SLAB_WORDS = 2 ** 17;

export async function probeOnCpu(
  cpu: CpuSession,
  _groups: readonly Group[],
  probes: readonly Probe[],
): Promise<Float64Array[]> {
  const twin = await cpu.load(probeTwin);
  const answers = probes.map(emptyAnswer);
  let done = 0;
  for (const [group, indices] of probesByGroup(probes)) {
    const { dims } = group;
    const size = Math.min(PIECE * Math.ceil(SLAB_WORDS / dims / PIECE), blockCount(group.count) * BLOCK);
    await cpu.scoped(async () => {
      const blocks = cpu.allocate(size * dims);
      const direction = cpu.allocate(dims);
      const scratch = cpu.allocate(PIECE);
      const output = cpu.allocate(
        indices.reduce((most, index) => Math.max(most, outputWords(probes[index], size)), 0),
      );
      for (let start = 0; start < group.count; start += size) {
        const count = Math.min(size, group.count - start);
        const values = blockRange(group.blocks, dims, { start, count });
        cpu.floats(blocks, values.length).set(values);
        for (const index of indices) {
          const probe = probes[index];
          const words = cpu.words(output, outputWords(probe, count)).fill(0);
          cpu.floats(direction, dims).set(probe.direction);
          twin.probe(
            blocks,
            count,
            dims,
            direction,
            KINDS[probe.kind],
            scratch,
            output,
            ...parametersOf(probe),
          );
          addOutput(probe, words, answers[index]);
        }
        await cpu.progress.tick((done + (indices.length * (start + count)) / group.count) / probes.length);
      }
    });
    done += indices.length;
  }
  return answers;
}
