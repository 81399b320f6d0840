import type { Neighbors } from '../../backend/passes/neighbors/lists.ts';
import type { PointSet } from '../../data/point-set.ts';
import { clamp, mean, range } from '../../math/statistics.ts';
import { meanDistances } from '../../stages/peaks/density.ts';

/** What the neighbour lists tell of each site's surroundings. */
export interface Neighborhoods {
  readonly neighbors: Neighbors;
  readonly masses: Uint32Array;
  /** The mean distance to the neighbours; never zero. */
  readonly radii: Float64Array;
  /** The logarithm of the radius that the neighbourhood would have without copies: −log density ÷ dimension. */
  readonly logRadii: Float32Array;
  /** One over the local intrinsic dimension, by Levina and Bickel's estimate. */
  readonly inverseDimensions: Float32Array;
}

/** Above this, the estimate from so few neighbours means little. */
const MOST_DIMENSIONS = 16;

export function intrinsicDimension(inverse: number): number {
  return clamp(1 / inverse, 1, MOST_DIMENSIONS);
}

/** The cosine and the mixed dissimilarity grow as the square of a length. Changes `distances` in place. */
export function asLengths({ metric }: PointSet, distances: Float32Array): Float32Array {
  if (metric !== 'cosine' && metric !== 'mixed') return distances;
  for (let at = 0; at < distances.length; at++) distances[at] = Math.sqrt(distances[at]);
  return distances;
}

function estimateInverseDimensions({ count, distances }: Neighbors, siteCount: number): Float32Array {
  const inverseDimensions = new Float32Array(siteCount);
  for (let site = 0; site < siteCount; site++) {
    const last = (site + 1) * count - 1;
    // One logarithm of a product, in place of one for each neighbour.
    let product = 1;
    let terms = 0;
    for (let at = last - 1; at >= site * count && distances[at] > 0; at--, terms++)
      product *= distances[last] / distances[at];
    inverseDimensions[site] = terms > 0 ? Math.log(Math.min(product, Number.MAX_VALUE)) / terms : 1;
  }
  return inverseDimensions;
}

export function describeNeighborhoods(neighbors: Neighbors, masses: Uint32Array): Neighborhoods {
  const { count, indices } = neighbors;
  const means = meanDistances(neighbors, masses.length);
  const least = means.includes(0) ? Math.min(1, range(means.filter((radius) => radius > 0))[0]) : 0;
  const radii = means.map((radius) => radius || least);
  const inverseDimensions = estimateInverseDimensions(neighbors, masses.length);
  const dimension = intrinsicDimension(mean(inverseDimensions));
  const hasCopies = range(masses)[1] > 1;
  const logRadii = new Float32Array(masses.length);
  for (let site = 0; site < masses.length; site++) {
    let mass = masses[site];
    if (hasCopies) for (let at = site * count; at < (site + 1) * count; at++) mass += masses[indices[at]];
    logRadii[site] = Math.log(radii[site]) - (hasCopies ? Math.log(mass / (count + 1)) / dimension : 0);
  }
  return { neighbors, masses, radii, logRadii, inverseDimensions };
}
