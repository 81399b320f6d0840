export { mixedPeaks } from '../methods/peaks/mixed-peaks.ts';
export { tensorPeaks } from '../methods/peaks/tensor-peaks.ts';
