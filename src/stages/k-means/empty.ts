import { descendingOrder } from '../../math/order.ts';
import { distinctRows, squaredErrors, type View, viewRows } from './view.ts';

export interface Assignment {
  readonly labels: Int32Array;
  readonly centers: Float32Array;
}

/** 1 for each centre that has a point, or with `weights` a point of some weight. */
function occupancy({ labels, centers }: Assignment, dims: number, weights?: Float64Array): Uint8Array {
  const occupied = new Uint8Array(centers.length / dims);
  for (let row = 0; row < labels.length; row++) if (!weights || weights[row] > 0) occupied[labels[row]] = 1;
  return occupied;
}

/**
 * The centres, with those of empty cells on the points that are farthest from their own, or left out
 * where every point is on a centre. Nothing, if no cell is empty.
 */
export function moveEmptyCenters(view: View, assignment: Assignment): Float32Array | undefined {
  const { dims, weights } = view;
  const occupied = occupancy(assignment, dims, weights);
  const emptyCount = occupied.reduce((count, flag) => count + 1 - flag, 0);
  if (emptyCount === 0) return undefined;
  const errors = squaredErrors(view, assignment.labels, assignment.centers);
  const farthest = descendingOrder(errors).filter((row) => errors[row] > 0 && weights?.[row] !== 0);
  const places = viewRows(view, distinctRows(view, farthest, emptyCount));
  const centers = new Float32Array(assignment.centers.length - emptyCount * dims + places.length);
  let filled = 0;
  let taken = 0;
  occupied.forEach((flag, center) => {
    const [source, index] = flag ? [assignment.centers, center] : [places, taken++];
    const place = source.subarray(index * dims, (index + 1) * dims);
    centers.set(place, filled);
    filled += place.length;
  });
  return centers;
}

/** Leaves out the centres that have no point; the others keep their order. */
export function dropEmptyCenters(assignment: Assignment, dims: number): Assignment {
  const occupied = occupancy(assignment, dims);
  if (!occupied.includes(0)) return assignment;
  let kept = 0;
  const numbers = Int32Array.from(occupied, (flag) => (flag ? kept++ : -1));
  return {
    labels: assignment.labels.map((label) => numbers[label]),
    centers: assignment.centers.filter((_, at) => occupied[Math.floor(at / dims)]),
  };
}
