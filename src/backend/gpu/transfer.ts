import type { Words } from '../columns/column.ts';
import type { CallBuffers } from './buffers.ts';
import { DeviceArray } from './device-array.ts';
import { USAGE } from './pool.ts';
import type { CommandQueue } from './queue.ts';

/** `into` is filled from the start of `from`. */
export type Download = readonly [from: DeviceArray, into: Words];

/** What is mapped at a time, which bounds the memory that a large result needs twice. */
const MOST_MAPPED_BYTES = 128 * 2 ** 20;
/** The event loop may turn after each piece of this size. */
const PIECE_BYTES = 4 * 2 ** 20;

interface Piece {
  readonly from: DeviceArray;
  readonly into: Uint8Array;
}

function piecesOf([from, { buffer, byteOffset, byteLength }]: Download): Piece[] {
  return Array.from({ length: Math.ceil(byteLength / PIECE_BYTES) }, (_, index) => {
    const [start, bytes] = [index * PIECE_BYTES, Math.min(PIECE_BYTES, byteLength - index * PIECE_BYTES)];
    return {
      from: from.range(start / 4, bytes / 4),
      into: new Uint8Array(buffer, byteOffset + start, bytes),
    };
  });
}

/** Fills the arrays through one staging buffer, and so in one wait unless they are very large. */
export async function download(queue: CommandQueue, buffers: CallBuffers, downloads: readonly Download[]) {
  const pieces = downloads.flatMap(piecesOf);
  while (pieces.length > 0) {
    let [count, bytes] = [0, 0];
    while (count < pieces.length && bytes + pieces[count].into.length <= MOST_MAPPED_BYTES)
      bytes += pieces[count++].into.length;
    const staging = buffers.take(bytes, USAGE.readBack);
    let end = 0;
    const placed = pieces.splice(0, count).map(({ from, into }) => {
      queue.copy(from, new DeviceArray(staging, into.length, end));
      end += into.length;
      return { into, start: end - into.length };
    });
    await queue.wait(() => staging.mapAsync(USAGE.mapRead, 0, bytes));
    let mapped: ArrayBuffer | undefined;
    for (const { into, start } of placed) {
      // Destroying a device unmaps its buffers, and may come between any two turns.
      if (staging.mapState !== 'mapped')
        throw await queue.runtime.mappingFailure(new Error('a buffer was unmapped'));
      mapped ??= staging.getMappedRange(0, bytes);
      into.set(new Uint8Array(mapped, start, into.length));
      if (into.length === PIECE_BYTES) await queue.progress.tick(0);
    }
    staging.unmap();
    buffers.giveBack(staging);
  }
}
