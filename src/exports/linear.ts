export { pca } from '../primitives/pca.ts';
export { randomProjection } from '../primitives/random-projection.ts';
