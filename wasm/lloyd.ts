// One run of Lloyd's iteration, the twin of shaders/lloyd. There are three ways to label the points,
// which differ in the work that they skip and never in a label: `assignRows` by bounds,
// `assignCodes` by bounds and short integers, and `assignBoxes` by the k-d tree.

export { assignRows, setBounds } from './lloyd/bounds';
export { assignBoxes, setBoxes, sumBoxes } from './lloyd/boxes';
export {
  changedCells,
  clearFactors,
  emptyCells,
  endUpdate,
  extendTour,
  moveCenters,
  placeCenters,
} from './lloyd/centers';
export { setCodes } from './lloyd/codes';
export { setCenters, setGroups, setPoints, setSegments } from './lloyd/run';
export { assignCodes, setLists } from './lloyd/shortlist';
export { setSums, sumRows } from './lloyd/sums';
