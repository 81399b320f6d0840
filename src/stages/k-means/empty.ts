import { gather } from '../../backend/columns/move.ts';
import type { Engine } from '../../backend/engine.ts';
import { CELL, type LloydResult, type LloydTally } from '../../backend/passes/lloyd/problem.ts';
import { descendingOrder } from '../../math/order.ts';
import { distinctRows, squaredErrors, type View, viewRows } from './view.ts';

/** A value of `CELL` for each centre. */
export function cellsOf({ dims, weights }: View, { labels, centers }: LloydResult): Uint8Array {
  const cells = new Uint8Array(centers.length / dims);
  for (let row = 0; row < labels.length; row++) {
    if (!weights || weights[row] > 0) cells[labels[row]] = CELL.weighty;
    else cells[labels[row]] ||= CELL.weightless;
  }
  return cells;
}

/**
 * The centres, with those of cells without weight on the points that are farthest from their own, or left
 * out where every point is on a centre.
 */
export function moveEmptyCenters(view: View, assignment: LloydResult, cells: Uint8Array): Float32Array {
  const { dims, weights } = view;
  const emptyCount = cells.filter((cell) => cell !== CELL.weighty).length;
  const errors = squaredErrors(view, assignment.labels, assignment.centers);
  const farthest = descendingOrder(errors).filter((row) => errors[row] > 0 && weights?.[row] !== 0);
  const places = viewRows(view, distinctRows(view, farthest, emptyCount));
  const centers = new Float32Array(assignment.centers.length - emptyCount * dims + places.length);
  let filled = 0;
  let taken = 0;
  cells.forEach((cell, center) => {
    const [source, index] = cell === CELL.weighty ? [assignment.centers, center] : [places, taken++];
    const place = source.subarray(index * dims, (index + 1) * dims);
    centers.set(place, filled);
    filled += place.length;
  });
  return centers;
}

/** Leaves out the centres that have no point; the others keep their order. */
export async function dropEmptyCenters(
  engine: Engine,
  { labels, centers, cells }: LloydTally,
): Promise<Pick<LloydTally, 'labels' | 'centers'>> {
  if (!cells.includes(CELL.empty)) return { labels, centers };
  const dims = centers.length / cells.length;
  let kept = 0;
  const numbers = Int32Array.from(cells, (cell) => (cell === CELL.empty ? -1 : kept++));
  const onHost = labels.untouched?.map((label) => numbers[label]);
  return {
    labels: onHost ? engine.upload(onHost) : await gather(engine, engine.upload(numbers), labels),
    centers: centers.filter((_, at) => cells[Math.floor(at / dims)] !== CELL.empty),
  };
}
