export { fuzzyCMeans } from '../methods/centroid/fuzzy-c-means.ts';
export { gaussianMixture } from '../methods/centroid/gaussian-mixture.ts';
export { pca } from '../primitives/pca.ts';
export { randomProjection } from '../primitives/random-projection.ts';
