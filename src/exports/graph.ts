export { dbscan } from '../methods/graph/dbscan.ts';
export { euclideanClusters } from '../methods/graph/euclidean-clusters.ts';
export { spectral } from '../methods/graph/spectral.ts';
export { mutualNeighbors } from '../primitives/mutual-neighbors.ts';
