export { aWard } from '../methods/centroid/a-ward/a-ward.ts';
export { cellPeaks } from '../methods/peaks/cell-peaks.ts';
export { kDpc } from '../methods/peaks/k-dpc.ts';
