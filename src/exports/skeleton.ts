export { catchDigraphs } from '../methods/graph/catch-digraphs/catch-digraphs.ts';
export { shc } from '../methods/graph/shc/shc.ts';
export { skeleton } from '../methods/graph/skeleton.ts';
