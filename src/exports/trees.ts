export { cut } from '../models/tree.ts';
export { spanningTree } from '../primitives/spanning-tree.ts';
