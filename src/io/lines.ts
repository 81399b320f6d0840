import { describeBytes } from '../data/errors.ts';
import { MAX_LINE_BYTES } from '../data/limits.ts';
import { LINE_FEED, RETURN } from './ascii.ts';
import { BLOCK_BYTES, type Blocks, joinBytes } from './blocks.ts';
import { knownEncoding, toUtf8 } from './encoding.ts';
import { fileError } from './table.ts';

/** A chunk has at least this many lines, since the first settles what each column holds. */
const LEAST_LINES = 128;

export interface Text {
  readonly bytes: Uint8Array;
  readonly warnings: string[];
  readonly isLast: boolean;
}

/** Where the last whole line ends; 0 while the lines are too few. */
function endOfLines(bytes: Uint8Array): number {
  // A return at the very end may be the first half of a line end.
  const lineEnd = bytes.includes(LINE_FEED) ? LINE_FEED : RETURN;
  const searched = lineEnd === RETURN ? bytes.subarray(0, -1) : bytes;
  for (let lines = 0, at = 0; lines < LEAST_LINES && bytes.length < MAX_LINE_BYTES; lines++) {
    at = searched.indexOf(lineEnd, at) + 1;
    if (at === 0) return 0;
  }
  return searched.lastIndexOf(lineEnd) + 1;
}

/** The file as UTF-8, in pieces that end with a line. */
export async function* wholeLines(blocks: Blocks, declared?: string): AsyncGenerator<Text> {
  const encoding = knownEncoding(await blocks.peek(BLOCK_BYTES), declared);
  const decoder = encoding && encoding !== 'utf-8' ? new TextDecoder(encoding) : undefined;
  let held: Uint8Array = new Uint8Array(0);
  for (let isLast = false; !isLast; ) {
    const block = await blocks.take(Math.max(BLOCK_BYTES, held.length));
    isLast = (await blocks.peek(1)).length === 0;
    const text = decoder ? new TextEncoder().encode(decoder.decode(block, { stream: !isLast })) : block;
    const bytes = joinBytes([held, text]);
    const end = isLast ? bytes.length : endOfLines(bytes);
    held = bytes.subarray(end);
    if (held.length > MAX_LINE_BYTES)
      throw fileError(`A line is longer than ${describeBytes(MAX_LINE_BYTES)}, so this is no table of text.`);
    if (end > 0 || isLast) yield { ...(await toUtf8(bytes.subarray(0, end), encoding && 'utf-8')), isLast };
  }
}
