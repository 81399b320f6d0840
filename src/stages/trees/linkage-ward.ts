import type { Engine } from '../../backend/engine.ts';
import { chainMerges } from './linkage.ts';

/** Clusters as Ward's linkage sees them. Merging changes both arrays. */
export class Centroids {
  readonly dims: number;
  readonly means: Float64Array;
  readonly weights: Float64Array;

  constructor(means: ArrayLike<number>, dims: number, weights?: ArrayLike<number>) {
    this.dims = dims;
    this.means = new Float64Array(means);
    this.weights = weights ? new Float64Array(weights) : new Float64Array(means.length / dims).fill(1);
  }

  /** scipy's height: the root of twice the rise in the sum of squares. */
  height(a: number, b: number): number {
    const { dims, means, weights } = this;
    let squares = 0;
    for (let column = 0; column < dims; column++) {
      const gap = means[a * dims + column] - means[b * dims + column];
      squares += gap * gap;
    }
    return Math.sqrt(((2 * weights[a] * weights[b]) / (weights[a] + weights[b] || 1)) * squares);
  }

  merge(kept: number, absorbed: number): void {
    const { dims, means, weights } = this;
    weights[kept] += weights[absorbed];
    const share = weights[absorbed] / (weights[kept] || 1);
    for (let column = 0; column < dims; column++) {
      means[kept * dims + column] += share * (means[absorbed * dims + column] - means[kept * dims + column]);
    }
  }
}

/** Ward's merges over a small number of weighted centroids, flat in row order, with no matrix. */
export function linkCentroids(
  engine: Engine,
  means: ArrayLike<number>,
  dims: number,
  weights?: ArrayLike<number>,
): Promise<Float64Array> {
  const centroids = new Centroids(means, dims, weights);
  return chainMerges(engine, centroids.weights.length, {
    measure(cluster, others, distances) {
      for (let i = 0; i < others.length; i++) distances[i] = centroids.height(cluster, others[i]);
    },
    merge: (kept, absorbed) => centroids.merge(kept, absorbed),
  });
}
