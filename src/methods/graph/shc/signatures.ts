import type { Engine } from '../../../backend/engine.ts';
import { distinctPoints } from '../../../data/copies.ts';
import { type PointSet, pointSet } from '../../../data/point-set.ts';
import type { Edges } from '../../../hierarchy/tree.ts';
import { clusterSizes } from '../../../math/labels.ts';
import { ascendingOrder } from '../../../math/order.ts';
import { minimumSpanningTree } from '../../../stages/trees/spanning-tree.ts';

/** The distinct rows of a table of labels. */
export interface Signatures {
  /** As rows of categories, whose 'mixed' dissimilarity rises with the number of labels that differ. */
  readonly rows: PointSet;
  readonly ofPoint: Int32Array;
  /** The points of each. */
  readonly sizes: Uint32Array;
}

export function groupSignatures(table: Float32Array, width: number): Signatures {
  // A power of two, so that equal counts tie exactly, and small enough that the dissimilarity stays finite.
  const columnWeights = new Float32Array(width).fill(2 ** -Math.ceil(Math.log2(2 * width)));
  const all = { ...pointSet(table, width, 'mixed'), mixture: { columnWeights, categoricalDims: width } };
  const { points: rows, places } = distinctPoints(all);
  return { rows, ofPoint: places.labels, sizes: clusterSizes(places) };
}

/** The minimum spanning tree under the Hamming distance: lightest first, then by the lowest pair. */
export async function hammingTree(engine: Engine, rows: PointSet): Promise<Edges> {
  const { data, dims } = rows;
  const { from, to } = await minimumSpanningTree(engine, rows);
  const distances = Float64Array.from(from, (low, edge) => {
    let differing = 0;
    for (let column = 0; column < dims; column++)
      differing += Number(data[low * dims + column] !== data[to[edge] * dims + column]);
    return differing;
  });
  const byPair = ascendingOrder(Float64Array.from(from, (low, edge) => low * rows.count + to[edge]));
  const order = ascendingOrder(distances, byPair);
  return {
    from: from.map((_, at) => from[order[at]]),
    to: to.map((_, at) => to[order[at]]),
    distances: distances.map((_, at) => distances[order[at]]),
  };
}
