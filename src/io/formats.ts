import type { Blocks } from './blocks.ts';
import type { ReadOptions } from './options.ts';
import { fileError, type Table } from './table.ts';

type Reader = (bytes: Uint8Array, options: ReadOptions) => Table | Promise<Table>;
type ChunkReader = (blocks: Blocks, options: ReadOptions) => AsyncIterable<Table>;

interface Format {
  /** Matches the file's first bytes, read as one character each. */
  readonly signature?: RegExp;
  readonly extension?: RegExp;
  load(): Promise<Reader>;
  /** Without it, the whole file is one chunk. */
  loadChunked?(): Promise<ChunkReader>;
}

const TEXT_TABLE: Format = {
  load: async () => (await import('./csv/read.ts')).readCsv,
  loadChunked: async () => (await import('./csv/chunks.ts')).readCsvChunks,
};

const FORMATS: readonly Format[] = [
  {
    signature: /^(\xef\xbb\xbf)?ply[ \t]*[\r\n]/,
    extension: /\.ply$/i,
    load: async () => (await import('./ply/read.ts')).readPly,
    loadChunked: async () => (await import('./ply/chunks.ts')).readPlyChunks,
  },
];

/** Files that would otherwise be taken for a damaged table. */
const UNREADABLE: readonly (readonly [signature: RegExp, what: string])[] = [
  [/^PK\cC\cD/, 'a spreadsheet or a zip archive'],
  [/^\xd0\xcf/, 'a spreadsheet'],
  [/^.\x8b/, 'a gzip archive'],
  [/^LASF\W/, 'a LAS or LAZ scan'],
  [/^# \.PCD/, 'a PCD scan'],
  [/^\x93NUMPY/, 'a NumPy array'],
  [/^PAR1\W/, 'a Parquet file'],
  [/^\s*(\{\s*"|\[\s*[[{])/, 'JSON'],
];

/** The contents decide before the name does, and whatever is left is tried as a table of text. */
function formatOf(bytes: Uint8Array, name = ''): Format {
  if (bytes.length === 0) throw fileError('The file is empty.');
  const start = String.fromCharCode(...bytes.subarray(0, 32));
  const unreadable = UNREADABLE.find(([signature]) => signature.test(start));
  if (unreadable) throw fileError(`This is ${unreadable[1]}, which cannot be read. Save it as CSV or PLY.`);
  return (
    FORMATS.find(({ signature }) => signature?.test(start)) ??
    FORMATS.find(({ extension }) => extension?.test(name)) ??
    TEXT_TABLE
  );
}

export function readerFor(bytes: Uint8Array, name?: string): Promise<Reader> {
  return formatOf(bytes, name).load();
}

export async function chunkReaderFor(start: Uint8Array, name?: string): Promise<ChunkReader> {
  const { load, loadChunked } = formatOf(start, name);
  if (loadChunked) return loadChunked();
  const read = await load();
  return async function* (blocks, options) {
    yield read(await blocks.take(Infinity), options);
  };
}
