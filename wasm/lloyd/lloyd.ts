// One run of Lloyd's iteration, the twin of shaders/lloyd. There are three ways to label the points,
// which differ in the work that they skip and never in a label: `assignRows` by bounds,
// `assignQuantized` by bounds and short integers, and `assignBoxes` by the k-d tree.

export { assignRows, setBounds } from './bounds';
export { assignBoxes, setBoxes, sumBoxes } from './boxes';
export {
  changedCells,
  clearFactors,
  emptyCells,
  endUpdate,
  extendTour,
  moveCenters,
  placeCenters,
} from './centers';
export { setQuantized } from './quantized';
export { setRun } from './run';
export { assignQuantized, setLists } from './shortlist';
export { setSums, sumRows } from './sums';
