export { shc } from '../methods/graph/shc/shc.ts';
export { skeleton } from '../methods/graph/skeleton.ts';
