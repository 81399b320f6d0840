import type { Blocks } from './blocks.ts';
import type { ReadOptions } from './options.ts';
import { type FormatName, fileError, type Table } from './table.ts';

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

const loadJson = async (): Promise<Reader> => (await import('./json/read.ts')).readJson;

const FORMATS: Readonly<Record<FormatName, Format>> = {
  csv: {
    extension: /\.[ct]sv$/i,
    load: async () => (await import('./csv/read.ts')).readCsv,
    loadChunked: async () => (await import('./csv/chunks.ts')).readCsvChunks,
  },
  json: { extension: /\.(json|jsonl|ndjson)$/i, load: loadJson },
  geojson: { extension: /\.geojson[ls]?$/i, load: loadJson },
  npy: {
    signature: /^\x93NUMPY/,
    extension: /\.npy$/i,
    load: async () => (await import('./npy/read.ts')).readNpy,
  },
  parquet: {
    signature: /^PAR1[^ -~\s]/,
    extension: /\.(parquet|pq)$/i,
    load: async () => (await import('./parquet.ts')).readParquet,
  },
  arrow: {
    signature: /^(ARROW1\0|\xff{4}..\0\0[^\xff]\0\0\0)/s,
    extension: /\.(arrows?|feather|ipc)$/i,
    load: async () => (await import('./arrow/read.ts')).readArrow,
  },
  fvecs: { extension: /\.fvecs$/i, load: async () => (await import('./fvecs.ts')).readFvecs },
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
  },
  las: {
    signature: /^LASF.{20}\cA/s,
    extension: /\.la[sz]$/i,
    load: async () => (await import('./las/read.ts')).readLas,
  },
  xyz: { extension: /\.xyz(n|i|rgb)?$/i, load: async () => (await import('./xyz.ts')).readXyz },
  pts: { extension: /\.pts$/i, load: async () => (await import('./xyz.ts')).readPts },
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

const startOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes.subarray(0, SNIFFED_BYTES));

const gzipped = (name: string): Format => ({
  load: async () => async (packed, options) => {
    const bytes = await (await import('./gzip.ts')).gunzip(packed);
    if (GZIP.test(startOf(bytes))) throw fileError('The file is gzipped twice. Unpack it once.');
    return (await formatOf(bytes, name.replace(/\.gz(ip)?$/i, ''), options).load())(bytes, options);
  },
});

/** The contents decide before the name does, and whatever is left is tried as a table of text. */
export function formatOf(bytes: Uint8Array, name: string, options: ReadOptions): Format {
  if (bytes.length === 0) throw fileError('The file is empty.');
  const start = startOf(bytes);
  if (GZIP.test(start)) return gzipped(name);
  if (options.format) return FORMATS[options.format];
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

export async function chunkReaderOf({ load, loadChunked }: Format): Promise<ChunkReader> {
  if (loadChunked) return loadChunked();
  const read = await load();
  return async function* (blocks, options) {
    yield read(await blocks.take(Infinity), options);
  };
}
