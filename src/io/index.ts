export type { ReadOptions } from './options.ts';
export { type FilePoints, readPoints } from './read-points.ts';
