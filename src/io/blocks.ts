import { nodeFiles } from './node-files.ts';
import { describeSystemError, readBytes, type Source } from './source.ts';
import { fileError } from './table.ts';

/** What a reader of chunks asks for at a time. */
export const BLOCK_BYTES = 2 ** 20;

/** Gives the next bytes of a file, at most `length`; none at its end. */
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

/** A file that is read once from its start. What it gives is never written over. */
export class Blocks {
  /** Unknown for a pipe. */
  readonly size: number | undefined;
  readonly close: () => Promise<void>;
  /** The bytes taken so far. */
  position = 0;
  private readonly readNext: ReadNext;
  private waiting: Uint8Array = new Uint8Array(0);

  constructor(size: number | undefined, readNext: ReadNext, close = (): Promise<void> => Promise.resolve()) {
    this.size = size;
    this.readNext = readNext;
    this.close = close;
  }

  /** The next `length` bytes, or all that are left, without moving on. */
  async peek(length: number): Promise<Uint8Array> {
    const parts = [this.waiting];
    for (let missing = length - this.waiting.length; missing > 0; ) {
      const part = await this.readNext(Math.min(missing, BLOCK_BYTES));
      if (part.length === 0) break;
      parts.push(part);
      missing -= part.length;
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
}

async function openPath(path: string | URL): Promise<Blocks> {
  const fail = (cause: unknown): never => {
    throw fileError(describeSystemError(cause), { cause });
  };
  const handle = await (await nodeFiles()).open(path).catch(fail);
  const status = await handle.stat().catch(() => undefined);
  const readNext: ReadNext = async (length) => {
    const { buffer, bytesRead } = await handle.read(new Uint8Array(length), 0, length, null).catch(fail);
    return bytesRead < length ? buffer.slice(0, bytesRead) : buffer;
  };
  return new Blocks(status?.isFile() ? status.size : undefined, readNext, () => handle.close());
}

export async function openBlocks(source: Source): Promise<Blocks> {
  if (typeof source === 'string' || source instanceof URL) return openPath(source);
  // By shape, since `instanceof` fails for objects from another frame.
  const whole = 'arrayBuffer' in Object(source) ? (source as Blob) : await readBytes(source);
  let at = 0;
  return new Blocks('size' in whole ? whole.size : whole.length, (length) => {
    at += length;
    return readBytes('size' in whole ? whole.slice(at - length, at) : whole.subarray(at - length, at));
  });
}
