import { Random } from '../../src/math/random.ts';

/** One-dimensional points. */
export function line(...values) {
  return values.map((value) => [value]);
}

/** Round Gaussian clusters, their rows interleaved. */
export function blobs({ centers, count, spread = 1, seed = 0 }) {
  const random = new Random(seed);
  const truth = Array.from({ length: count }, (_, row) => row % centers.length);
  const rows = truth.map((blob) => centers[blob].map((middle) => middle + spread * random.normal()));
  return { rows, truth };
}

/** Points in the unit cube, flat. */
export function uniform(count, dims, seed = 0) {
  const random = new Random(seed);
  return { data: new Float32Array(count * dims).map(() => random.uniform()), dims };
}

/** The rows of each cluster, by first row, with noise left out: a partition whatever its labels. */
export function groups(labels) {
  const members = new Map();
  labels.forEach((label, row) => {
    if (label >= 0) members.set(label, [...(members.get(label) ?? []), row]);
  });
  return [...members.values()];
}
