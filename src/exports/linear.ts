export { randomProjection } from '../primitives/random-projection.ts';
