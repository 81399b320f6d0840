import type { Writer } from './writing.ts';

export interface OutputFormat {
  /** Whether it can be written a chunk of rows at a time. */
  readonly takesChunks?: boolean;
  load(): Promise<Writer>;
}

const CSV: OutputFormat = { takesChunks: true, load: async () => (await import('./csv/write.ts')).draftCsv };
const JSON_LINES: OutputFormat = {
  takesChunks: true,
  load: async () => (await import('./json/write.ts')).draftJsonLines,
};

/** By extension. */
export const WRITERS = new Map<string, OutputFormat>([
  ['.csv', CSV],
  ['.tsv', { takesChunks: true, load: async () => (await import('./csv/write.ts')).draftTsv }],
  ['.txt', CSV],
  ['.json', { load: async () => (await import('./json/write.ts')).draftJson }],
  ['.jsonl', JSON_LINES],
  ['.ndjson', JSON_LINES],
  ['.geojson', { load: async () => (await import('./json/write.ts')).draftGeoJson }],
  ['.npy', { load: async () => (await import('./npy/write.ts')).draftNpy }],
  ['.ply', { load: async () => (await import('./ply/write.ts')).draftPly }],
  ['.pcd', { load: async () => (await import('./pcd/write.ts')).draftPcd }],
  ['.las', { load: async () => (await import('./las/write.ts')).draftLas }],
]);
