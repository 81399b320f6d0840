export { dominantSets } from '../methods/peaks/dominant-sets.ts';
export { nearestDescent } from '../methods/peaks/nearest-descent.ts';
export { noisyPeaks } from '../methods/peaks/noisy-peaks.ts';
export { privatePeaks } from '../methods/peaks/private-peaks.ts';
