// The defaults suit clusters of a few percent of the points, and split one that holds a third.
export default {
  options: () => ({ neighborPercent: 15, reach: 36 }),
  few: () => ({ maxDeviation: 0.5, neighborPercent: 30, reach: 1 }),
};
