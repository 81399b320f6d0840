import { BLOCK_BYTES, type Blocks } from '../blocks.ts';
import { requireRecords } from './records.ts';

export interface Records {
  readonly bytes: Uint8Array;
  /** The row of the first, and how many they are. */
  readonly first: number;
  readonly count: number;
  /** With the last of them, the start of what follows. */
  readonly after: Uint8Array;
}

/** The next records of a file, a block at a time. With no `total`, all that is left, even half a record. */
export async function* takeRecords(blocks: Blocks, stride: number, total?: number): AsyncGenerator<Records> {
  const start = blocks.position;
  if (total !== undefined) requireRecords(total, stride, start, blocks.size);
  const chunkRows = Math.ceil(BLOCK_BYTES / stride);
  for (let first = 0; first < (total ?? Infinity); first += chunkRows) {
    const wanted = Math.min(chunkRows, (total ?? Infinity) - first);
    const bytes = await blocks.take(wanted * stride);
    const count = Math.floor(bytes.length / stride);
    if (total !== undefined && count < wanted) requireRecords(total, stride, start, blocks.position);
    if (bytes.length === 0) return;
    yield { bytes, first, count, after: await blocks.peek(first + count === total ? BLOCK_BYTES : 0) };
  }
}
