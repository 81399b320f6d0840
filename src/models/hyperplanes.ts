import type { Engine } from '../backend/engine.ts';
import type { Frame } from '../data/frame.ts';
import type { PointSet } from '../data/point-set.ts';

/** In the frame. A point is above it if normal · point > offset. */
export interface Hyperplane {
  readonly normal: Float64Array;
  readonly offset: number;
}

/** A new point descends a tree of hyperplanes, from the last of them. */
export interface HyperplaneModel {
  readonly kind: 'hyperplanes';
  readonly frame: Frame;
  readonly clusterCount: number;
  /** Nodes below `clusterCount` are clusters, and plane i is node `clusterCount` + i. */
  readonly planes: readonly (Hyperplane & { readonly below: number; readonly above: number })[];
}

const ROWS_A_TICK = 4096;

/** Fitting and predicting both use this, in f64, so that they agree on every point. */
export function heightAbove({ normal, offset }: Hyperplane, { data, dims }: PointSet, row: number): number {
  let along = 0;
  for (let column = 0; column < dims; column++) along += normal[column] * data[row * dims + column];
  return along - offset;
}

export async function labelByHyperplanes(
  engine: Engine,
  { clusterCount, planes }: HyperplaneModel,
  points: PointSet,
): Promise<Int32Array> {
  const labels = new Int32Array(points.count);
  for (let row = 0; row < points.count; row++) {
    if (row % ROWS_A_TICK === 0) await engine.tick(row / points.count);
    let node = clusterCount + planes.length - 1;
    while (node >= clusterCount) {
      const plane = planes[node - clusterCount];
      node = heightAbove(plane, points, row) > 0 ? plane.above : plane.below;
    }
    labels[row] = node;
  }
  return labels;
}
