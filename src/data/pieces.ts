import type { PointSet } from './point-set.ts';

/** The points from `start` up to `end`, or to the last, as a view. */
export function sliceRows(points: PointSet, start: number, end: number): PointSet {
  const data = points.data.subarray(start * points.dims, end * points.dims);
  return { ...points, data, count: data.length / points.dims };
}

/** One or more sets of the same frame, one after the other. */
export function joinRows(pieces: readonly PointSet[]): PointSet {
  if (pieces.length === 1) return pieces[0];
  const data = new Float32Array(pieces.reduce((total, piece) => total + piece.data.length, 0));
  let [at, extent] = [0, 0];
  for (const piece of pieces) {
    data.set(piece.data, at);
    at += piece.data.length;
    extent = Math.max(extent, piece.extent);
  }
  return { ...pieces[0], data, count: data.length / pieces[0].dims, extent };
}
