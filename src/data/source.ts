import { MassifError } from './errors.ts';
import type { Points } from './rows.ts';

/** A chunk may say what `fraction` of its source has been read with it, for progress reports. */
type Chunks<Chunk = Points> = AsyncIterable<Chunk> | Generator<Chunk>;

/** Points that come a chunk at a time: the chunks, or a function that opens them from the start. */
export type PointSource<Chunk = Points> =
  Chunks<Chunk> | (() => Chunks<Chunk> | Iterable<Chunk> | Promise<Chunks<Chunk> | Iterable<Chunk>>);

export function isSource(input: unknown): input is PointSource<unknown> {
  if (typeof input !== 'object' || input === null) return typeof input === 'function';
  return Symbol.asyncIterator in input || (Symbol.iterator in input && 'next' in input);
}

export function isEmptyChunk(chunk: unknown): boolean {
  const { data, count } = (chunk ?? {}) as { data?: ArrayLike<number>; count?: number };
  return Array.isArray(chunk) ? chunk.length === 0 : (data?.length ?? count) === 0;
}

/** Checks some rows of a source. If they are refused, the message gets their numbers in the whole. */
export async function inSourceRows<T>(
  rowOf: (row: number) => number,
  check: () => Promise<T> | T,
): Promise<T> {
  try {
    return await check();
  } catch (error) {
    if (!(error instanceof MassifError) || error.code !== 'INVALID_INPUT') throw error;
    // What stands in quotes is the caller's own text.
    const message = error.message.replace(/"(?:[^"\\]|\\.)*"|\brow (\d+)/g, (words, row?: string) =>
      row ? `row ${rowOf(Number(row))}` : words,
    );
    throw new MassifError(error.code, message, { cause: error.cause });
  }
}
