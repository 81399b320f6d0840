export { skeleton } from '../methods/graph/skeleton.ts';
