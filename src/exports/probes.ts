export { ldps } from '../methods/peaks/ldps/ldps.ts';
export { qmcPeaks } from '../methods/peaks/qmc-peaks.ts';
