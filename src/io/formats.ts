import type { Blocks } from './blocks.ts';
import type { ReadOptions } from './options.ts';
import { type FormatName, fileError, type Table, type TableChunk } from './table.ts';

type Reader = (bytes: Uint8Array, options: ReadOptions) => Table | Promise<Table>;
type Chunks = AsyncIterable<TableChunk>;
/** Gives nothing, and takes nothing, if this file must be read whole. */
type ChunkReader = (blocks: Blocks, options: ReadOptions) => Chunks | Promise<Chunks | undefined>;

export interface Format {
  /** Matches the file's first bytes, read as one character each. */
  readonly signature?: RegExp;
  readonly extension?: RegExp;
  load(): Promise<Reader>;
  /** Without it, the whole file is one chunk. */
  loadChunked?(): Promise<ChunkReader>;
  /** Whether its chunks are found by jumping about, as gzip and a pipe do not allow. */
  readonly needsSlices?: boolean;
  /** Refuses a file that is past a limit of the format's own, before it is read. */
  requireSize?(blocks: Blocks): Promise<void>;
}

const JSON_FORMAT: Format = {
  load: async () => (await import('./json/read.ts')).readJson,
  requireSize: async (blocks) => (await import('./json/chunks.ts')).requireLinesIfLong(blocks),
};
const JSON_LINES: Format = {
  extension: /\.(jsonl|ndjson)$/i,
  load: JSON_FORMAT.load,
  loadChunked: async () => (await import('./json/chunks.ts')).readJsonChunks,
};

const FORMATS: Readonly<Record<FormatName, Format>> = {
  csv: {
    extension: /\.[ct]sv$/i,
    load: async () => (await import('./csv/read.ts')).readCsv,
    loadChunked: async () => (await import('./csv/chunks.ts')).readCsvChunks,
  },
  json: { ...JSON_FORMAT, extension: /\.(json|jsonl|ndjson)$/i },
  geojson: { ...JSON_FORMAT, extension: /\.geojson[ls]?$/i },
  npy: {
    signature: /^\x93NUMPY/,
    extension: /\.npy$/i,
    load: async () => (await import('./npy/read.ts')).readNpy,
    loadChunked: async () => (await import('./npy/chunks.ts')).readNpyChunks,
  },
  parquet: {
    signature: /^PAR1[^ -~\s]/,
    extension: /\.(parquet|pq)$/i,
    load: async () => (await import('./parquet/read.ts')).readParquet,
    loadChunked: async () => (await import('./parquet/read.ts')).readParquetChunks,
    needsSlices: true,
  },
  arrow: {
    signature: /^(ARROW1\0|\xff{4}..\0\0[^\xff]\0\0\0)/s,
    extension: /\.(arrows?|feather|ipc)$/i,
    load: async () => (await import('./arrow/read.ts')).readArrow,
    loadChunked: async () => (await import('./arrow/chunks.ts')).readArrowChunks,
  },
  fvecs: {
    extension: /\.fvecs$/i,
    load: async () => (await import('./fvecs.ts')).readFvecs,
    loadChunked: async () => (await import('./fvecs.ts')).readFvecsChunks,
  },
  ply: {
    signature: /^(\xef\xbb\xbf)?ply[ \t]*[\r\n]/,
    extension: /\.ply$/i,
    load: async () => (await import('./ply/read.ts')).readPly,
    loadChunked: async () => (await import('./ply/chunks.ts')).readPlyChunks,
  },
  pcd: {
    signature: /^(# ?\.PCD|(#.*\r?\n)*(VERSION \S+\r?\nFIELDS |FIELDS .*\r?\nSIZE ))/,
    extension: /\.pcd$/i,
    load: async () => (await import('./pcd/read.ts')).readPcd,
    loadChunked: async () => (await import('./pcd/chunks.ts')).readPcdChunks,
  },
  las: {
    signature: /^LASF.{20}\cA/s,
    extension: /\.la[sz]$/i,
    load: async () => (await import('./las/read.ts')).readLas,
    loadChunked: async () => (await import('./las/read.ts')).readLasChunks,
    needsSlices: true,
  },
  xyz: {
    extension: /\.xyz(n|i|rgb)?$/i,
    load: async () => (await import('./xyz.ts')).readXyz,
    loadChunked: async () => (await import('./xyz.ts')).readXyzChunks,
  },
  pts: {
    extension: /\.pts$/i,
    load: async () => (await import('./xyz.ts')).readPts,
    loadChunked: async () => (await import('./xyz.ts')).readPtsChunks,
  },
  nuscenes: { extension: /\.pcd\.bin$/i, load: async () => (await import('./kitti.ts')).readNuScenes },
  kitti: { extension: /\.bin$/i, load: async () => (await import('./kitti.ts')).readKitti },
};

/** Files that would otherwise be taken for a damaged table. */
const UNREADABLE: readonly (readonly [signature: RegExp, what: string, advice: string])[] = [
  [/^PK\cC\cD/, 'a spreadsheet or a zip archive', 'Save it as CSV, or unpack it'],
  [/^\xd0\xcf\cQ\xe0/, 'a spreadsheet', 'Save it as CSV'],
  [/^\x89HDF/, 'HDF5', 'Save the array as .npy'],
  [/^ASTM-E57/, 'an E57 scan', 'Save it as LAS or PLY'],
  [/^FEA1.?\0/s, 'Feather 1', 'Save it as Feather 2 or Parquet'],
  [/^(BZh\d1AY|\xfd7zXZ|\(\xb5\/\xfd)/, 'an archive other than gzip', 'Unpack it'],
];
const GZIP = /^\p{Cc}\x8b\cH/u;
const JSON_START = /^[\xef\xbb\xbf\xfe\xff\s\p{Cc}]*(\{\s*"|\[\s*([[{]|-?[\d.]+\s*,|"[^"]*"\s*,))/u;
const SNIFFED_BYTES = 256;

const startOf = async (blocks: Blocks): Promise<string> =>
  String.fromCharCode(...(await blocks.peek(SNIFFED_BYTES)));

export const isGzip = async (blocks: Blocks): Promise<boolean> => GZIP.test(await startOf(blocks));

/** The contents decide before the name does, and whatever is left is tried as a table of text. */
function detect(start: string, name: string): Format {
  const unreadable = UNREADABLE.find(([signature]) => signature.test(start));
  if (unreadable) throw fileError(`This is ${unreadable[1]}, which cannot be read. ${unreadable[2]}.`);
  const formats = Object.values(FORMATS);
  const format =
    formats.find(({ signature }) => signature?.test(start)) ??
    formats.find(({ extension }) => extension?.test(name));
  if (format && format !== FORMATS.csv) return format;
  // The zeros are those of UTF-16.
  return JSON_START.test(start.replaceAll('\0', '')) ? FORMATS.json : FORMATS.csv;
}

export async function formatOf(blocks: Blocks, name: string, options: ReadOptions): Promise<Format> {
  const start = await startOf(blocks);
  if (start === '') throw fileError('The file is empty.');
  const format = options.format ? FORMATS[options.format] : detect(start, name);
  return format === FORMATS.json && JSON_LINES.extension?.test(name) ? JSON_LINES : format;
}
