export default {
  // The usual noise is as large as the density of a handful of points.
  few: ({ k }) => ({ k, noiseScale: 0.001 }),
  // Within the usual radius, the pair that is 1112 m apart has no density.
  extra: { 'the date line': { radius: 2000 } },
};
