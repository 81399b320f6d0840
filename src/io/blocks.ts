import { describeBytes, MassifError } from '../data/errors.ts';
import { MAX_FILE_BYTES } from '../data/limits.ts';

/** What a reader of chunks asks for at a time. */
export const BLOCK_BYTES = 2 ** 20;
export const CHUNKS_ADVICE = 'Use readChunks with a method that takes chunks, such as clusivat';

/** A file that can be read in any order, as a pipe cannot. */
export interface Slices {
  readonly size: number;
  /** Shorter where the file ends. */
  slice(start: number, end: number): Promise<Uint8Array>;
  /** For a file that may grow: in order, it is read to its real end, and not to `size`. */
  readonly readNext?: ReadNext;
}

/** Gives the next bytes of a file, about `length` of them; none at its end. */
type ReadNext = (length: number) => Promise<Uint8Array>;

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const filled = parts.filter(({ length }) => length > 0);
  if (filled.length === 1) return filled[0];
  const joined = new Uint8Array(filled.reduce((total, { length }) => total + length, 0));
  let at = 0;
  for (const part of filled) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

export function slicesOf(bytes: Uint8Array): Slices {
  return { size: bytes.length, slice: (start, end) => Promise.resolve(bytes.subarray(start, end)) };
}

/** `problem` puts the size into a sentence. */
export function requireWholeSize(size: number, problem: (size: string) => string): void {
  if (size <= MAX_FILE_BYTES) return;
  const limit = `less than ${describeBytes(MAX_FILE_BYTES)} can be read at once`;
  const advice = `${CHUNKS_ADVICE}, and a format that comes in chunks; or split the file`;
  throw new MassifError('TOO_LARGE', `${problem(describeBytes(size))}, and ${limit}. ${advice}.`);
}

function inOrder({ slice }: Slices): ReadNext {
  let at = 0;
  return (length) => {
    at += length;
    return slice(at - length, at);
  };
}

/** A file that is read once from its start. What it gives is never written over. */
export class Blocks {
  readonly slices: Slices | undefined;
  readonly close: () => Promise<void>;
  /** The bytes taken so far. */
  position = 0;
  private readonly readNext: ReadNext;
  private waiting: Uint8Array = new Uint8Array(0);

  constructor(file: Slices | ReadNext, close = (): Promise<void> => Promise.resolve()) {
    this.slices = 'slice' in file ? file : undefined;
    this.readNext = 'slice' in file ? (file.readNext ?? inOrder(file)) : file;
    this.close = close;
  }

  /** Infinity for a pipe. */
  get size(): number {
    return this.slices?.size ?? Infinity;
  }

  /** The next `length` bytes, or all that are left, without moving on. */
  async peek(length: number): Promise<Uint8Array> {
    const parts = [this.waiting];
    for (let held = this.waiting.length; held < length; ) {
      const part = await this.readNext(Math.min(length - held, BLOCK_BYTES));
      if (part.length === 0) break;
      parts.push(part);
      held += part.length;
      requireWholeSize(held, (size) => `The file goes on past ${size}`);
    }
    this.waiting = joinBytes(parts);
    return this.waiting.subarray(0, length);
  }

  async take(length: number): Promise<Uint8Array> {
    const bytes = await this.peek(length);
    this.waiting = this.waiting.subarray(bytes.length);
    this.position += bytes.length;
    return bytes;
  }

  /** The whole file, of which nothing may have been taken. */
  async takeAll(): Promise<Uint8Array> {
    if (!this.slices) return this.take(Infinity);
    requireWholeSize(this.size, (size) => `The file is ${size}`);
    this.position = this.size;
    return this.slices.slice(0, this.size);
  }
}
