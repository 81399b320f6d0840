export { agglomerative } from '../methods/graph/agglomerative.ts';
export { hdbscan } from '../methods/graph/hdbscan.ts';
export { cut } from '../models/tree.ts';
export { spanningTree } from '../primitives/spanning-tree.ts';
