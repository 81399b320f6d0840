import { describeValue, MassifError } from '../data/errors.ts';
import { inputError } from '../data/rows.ts';
import { nodeFiles } from './node-files.ts';
import { fileError } from './table.ts';

/** A path or `file:` URL (in Node), a `File` or `Blob`, or the file's bytes. */
export type Source = string | URL | Blob | ArrayBuffer | ArrayBufferView;

const SYSTEM_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file or folder.',
  ENOTDIR: 'There is no such file or folder.',
  EISDIR: 'This is a folder, not a file.',
  EACCES: 'Permission is denied.',
  ENOSPC: 'The disk is full.',
  ERR_FS_FILE_TOO_LARGE:
    'The file is larger than 2 GiB. Thin it out, or use a method that takes it in chunks, such as clusivat.',
};

/** A failure of the file system, in plain words. */
export function describeSystemError(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return SYSTEM_PROBLEMS[code] ?? message;
}

async function readPath(path: string | URL): Promise<Uint8Array> {
  const files = await nodeFiles();
  try {
    return await files.readFile(path);
  } catch (cause) {
    throw fileError(describeSystemError(cause), { cause });
  }
}

export async function readBytes(source: Source): Promise<Uint8Array> {
  if (typeof source === 'string' || source instanceof URL) return readBytes(await readPath(source));
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  // By shape, since `instanceof` fails for objects from another frame.
  if (typeof source === 'object' && source !== null) {
    if ('arrayBuffer' in source) return new Uint8Array(await source.arrayBuffer());
    if ('byteLength' in source) return new Uint8Array(source);
  }
  throw inputError(`The source must be a path, a File, a Blob or bytes, not ${describeValue(source)}.`);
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
