import { describeValue, MassifError } from '../data/errors.ts';
import { inputError } from '../data/rows.ts';
import { Blocks, slicesOf } from './blocks.ts';
import { nodeFiles } from './node-files.ts';
import { fileError } from './table.ts';

/** A path or `file:` URL (in Node), a `File` or `Blob`, or the file's bytes. */
export type Source = string | URL | Blob | ArrayBuffer | ArrayBufferView;

/** Node refuses a read of 2 GiB. */
const LONGEST_READ = 2 ** 30;
const SYSTEM_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file or folder.',
  ENOTDIR: 'There is no such file or folder.',
  EISDIR: 'This is a folder, not a file.',
  EACCES: 'Permission is denied.',
  ENOSPC: 'The disk is full.',
};

/** A failure of the file system, in plain words. */
export function describeSystemError(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return SYSTEM_PROBLEMS[code] ?? message;
}

async function openPath(path: string | URL): Promise<Blocks> {
  const fail = (cause: unknown): never => {
    throw fileError(describeSystemError(cause), { cause });
  };
  const handle = await (await nodeFiles()).open(path).catch(fail);
  const status = await handle.stat().catch(() => undefined);
  /** With no `start`, from where the last read ended. */
  const read = async (length: number, start?: number): Promise<Uint8Array> => {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; ) {
      const position = start === undefined ? null : start + filled;
      const { bytesRead } = await handle
        .read(bytes, filled, Math.min(length - filled, LONGEST_READ), position)
        .catch(fail);
      if (bytesRead === 0) return bytes.subarray(0, filled);
      filled += bytesRead;
    }
    return bytes;
  };
  // Some files that the system makes up state a size of 0.
  const size = status?.isFile() ? status.size : 0;
  const slice = (start: number, end: number) => read(Math.max(0, Math.min(end, size) - start), start);
  return new Blocks(size > 0 ? { size, slice, readNext: read } : read, () => handle.close());
}

export async function openBlocks(source: Source): Promise<Blocks> {
  if (typeof source === 'string' || source instanceof URL) return openPath(source);
  if (ArrayBuffer.isView(source))
    return new Blocks(slicesOf(new Uint8Array(source.buffer, source.byteOffset, source.byteLength)));
  // By shape, since `instanceof` fails for objects from another frame.
  if (typeof source === 'object' && source !== null) {
    if ('byteLength' in source) return new Blocks(slicesOf(new Uint8Array(source)));
    if ('arrayBuffer' in source) {
      if (!('slice' in Object(source))) return openBlocks(await source.arrayBuffer());
      const slice = async (start: number, end: number) =>
        new Uint8Array(await source.slice(start, end).arrayBuffer());
      return new Blocks({ size: source.size, slice });
    }
  }
  throw inputError(`The source must be a path, a File, a Blob or bytes, not ${describeValue(source)}.`);
}

export async function readBytes(source: Source): Promise<Uint8Array> {
  const blocks = await openBlocks(source);
  return blocks.takeAll().finally(blocks.close);
}

export function nameOf(source: Source): string | undefined {
  if (typeof source === 'string' || source instanceof URL) return String(source);
  return (source as Partial<File> | undefined)?.name;
}

/** Puts the file's name before a message about its contents. */
export function naming(name: string | undefined, error: unknown): unknown {
  if (!name || !(error instanceof MassifError)) return error;
  return new MassifError(error.code, `${name}: ${error.message}`, { cause: error.cause });
}
