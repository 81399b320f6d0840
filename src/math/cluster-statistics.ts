import type { Partition } from './labels.ts';

export interface ClusterSums {
  /** A row of columns for each cluster. */
  readonly sums: Float64Array;
  /** Each cluster's weight; without weights, its size. */
  readonly masses: Float64Array;
}

interface Table {
  readonly count: number;
  readonly dims: number;
  readonly data: Float32Array | Float64Array;
}

/** The weighted sum of each cluster's rows, in f64. Noise is left out. */
export function sumsByLabel(
  { data, dims, count }: Table,
  { labels, clusterCount }: Partition,
  weights?: ArrayLike<number>,
): ClusterSums {
  const sums = new Float64Array(clusterCount * dims);
  const masses = new Float64Array(clusterCount);
  for (let row = 0; row < count; row++) {
    const label = labels[row];
    if (label < 0) continue;
    const weight = weights ? weights[row] : 1;
    masses[label] += weight;
    for (let column = 0; column < dims; column++)
      sums[label * dims + column] += weight * data[row * dims + column];
  }
  return { sums, masses };
}

/** The weighted mean of each cluster's rows; zeros for a cluster of no weight. */
export function meansByLabel(table: Table, partition: Partition, weights?: ArrayLike<number>): Float64Array {
  const { sums, masses } = sumsByLabel(table, partition, weights);
  return sums.map((total, at) => total / (masses[Math.floor(at / table.dims)] || 1));
}

/** The variance of each column. */
export function columnVariances({ data, dims, count }: Table, weights?: ArrayLike<number>): Float64Array {
  const means = meansByLabel(
    { data, dims, count },
    { labels: new Int32Array(count), clusterCount: 1 },
    weights,
  );
  const squares = new Float64Array(dims);
  let mass = 0;
  for (let row = 0; row < count; row++) {
    const weight = weights ? weights[row] : 1;
    mass += weight;
    for (let column = 0; column < dims; column++) {
      const gap = data[row * dims + column] - means[column];
      squares[column] += weight * gap * gap;
    }
  }
  return squares.map((total) => total / mass);
}
