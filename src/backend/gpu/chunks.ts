import { BLOCK, blockRange, type Layout, leafSpan, nodeQuads } from '../tree/layout.ts';
import type { DeviceArray } from './device-array.ts';
import type { GpuSession } from './session.ts';

/** A run of positions that fits a binding. In a tree, it is a subtree. */
export interface Chunk {
  readonly start: number;
  readonly count: number;
  readonly blocks: DeviceArray;
  readonly nodes?: DeviceArray;
}

/** Chunks leave room for arrays of this many words a point beside the points themselves. */
const SIDE_WORDS = 4;

/** The nodes of a chunk's subtree, or what else has `width` words for each node. */
export function nodeRange(
  words: Uint32Array,
  width: number,
  { start, count }: Pick<Chunk, 'start' | 'count'>,
): Uint32Array {
  const first = (2 * start) / BLOCK;
  return words.subarray(first * width, (first + 2 * leafSpan(count)) * width);
}

/** The layout on the device. It is uploaded once, and stays there from pass to pass. */
export function residentChunks(gpu: GpuSession, layout: Layout): Chunk[] {
  return gpu.resident(layout, () => {
    const { dims, nodes } = layout;
    const fitting = gpu.maxBindingBytes / (4 * Math.max(dims, SIDE_WORDS));
    const size = Math.max(BLOCK, 2 ** Math.floor(Math.log2(fitting)));
    return Array.from({ length: Math.ceil(layout.count / size) }, (_, index) => {
      const range = { start: index * size, count: Math.min(size, layout.count - index * size) };
      return {
        ...range,
        blocks: gpu.upload(blockRange(layout.blocks, dims, range)),
        nodes: nodes && gpu.upload(nodeRange(nodes, 8 * nodeQuads(dims), range)),
      };
    });
  });
}
