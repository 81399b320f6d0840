export default {
  // At the suggested radius a stray point of a Gaussian is a cluster of its own, by the method's definition.
  options: (_, { unit }) => ({ radius: 2 * unit }),
  few: ({ radius }) => ({ radius }),
};
