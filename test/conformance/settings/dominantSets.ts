// The defaults suit clusters of a few percent of the points, and split one that holds a third.
export default {
  options: () => ({ epsilon: 15, reach: 36 }),
  few: () => ({ zeta: 0.5, epsilon: 30, reach: 1 }),
};
