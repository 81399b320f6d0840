export type { ReadOptions } from './options.ts';
export { type FileChunk, readChunks } from './read-chunks.ts';
export { type FilePoints, readPoints } from './read-points.ts';
