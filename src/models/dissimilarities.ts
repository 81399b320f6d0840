import type { Engine } from '../backend/engine.ts';
import type { Frame } from '../data/frame.ts';
import type { PointSet } from '../data/point-set.ts';

/** Fitted to a matrix. A new row lists its dissimilarities to the fitted ones, and follows the least. */
export interface DissimilarityModel {
  readonly kind: 'dissimilarities';
  readonly frame: Frame;
  readonly clusterCount: number;
  readonly labels: Int32Array;
}

export async function labelByDissimilarities(
  _engine: Engine,
  { labels }: DissimilarityModel,
  { data, dims, count }: PointSet,
): Promise<Int32Array> {
  return new Int32Array(count).map((_, row) => {
    let nearest = 0;
    for (let column = 1; column < dims; column++)
      if (data[row * dims + column] < data[row * dims + nearest]) nearest = column;
    return labels[nearest];
  });
}
