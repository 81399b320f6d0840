export { mixedPeaks } from '../methods/peaks/mixed-peaks.ts';
