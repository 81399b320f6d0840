// The slow and obvious answers, in f64 from the caller's own numbers. Nothing here uses the engine.

const EARTH_RADIUS = 6_371_008.8;
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const gaps = (a, b) => a.map((value, column) => Math.abs(value - b[column]));
const dot = (a, b) => total(a.map((value, column) => value * b[column]));
const radians = (degrees) => (degrees * Math.PI) / 180;
const haversine = (angle) => Math.sin(radians(angle) / 2) ** 2;

export const DISTANCES = {
  euclidean: (a, b) => Math.hypot(...gaps(a, b)),
  manhattan: (a, b) => total(gaps(a, b)),
  chebyshev: (a, b) => Math.max(...gaps(a, b)),
  cosine: (a, b) => Math.max(0, 1 - dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b))),
  haversine: ([east, north], [otherEast, otherNorth]) => {
    const shrink = Math.cos(radians(north)) * Math.cos(radians(otherNorth));
    return (
      2 *
      EARTH_RADIUS *
      Math.asin(Math.sqrt(haversine(north - otherNorth) + shrink * haversine(east - otherEast)))
    );
  },
};

export function distanceTable(queries, references, metric = 'euclidean') {
  return queries.map((query) => references.map((reference) => DISTANCES[metric](query, reference)));
}

/**
 * The stated tolerance: how far an f32 distance may be from the true one. Each coordinate is rounded
 * once, relative to `extent`, and each column adds one rounding to the sum. Two distances closer than
 * this are a tie that a backend may break either way.
 */
export function tolerance({ metric, dims, extent }, distance) {
  const epsilon = 2 ** -23;
  const moved =
    epsilon * extent * { manhattan: dims, chebyshev: 1 }[metric] || epsilon * extent * Math.sqrt(dims);
  const summed = epsilon * (dims + 4) * distance;
  // 1 − cos is half the squared chord. Its own formula above cancels at 1e-16.
  if (metric === 'cosine') return summed + moved * (Math.sqrt(2 * distance) + moved) + 1e-15;
  // An arc is ill-conditioned near the antipode; test data stay within a third of the globe.
  return metric === 'haversine' ? 2 * (summed + moved) + 1e-6 : summed + moved;
}
