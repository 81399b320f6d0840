export default {
  // At the suggested radius the thin edge of a Gaussian is noise, by the method's definition.
  options: (_, { unit }) => ({ radius: 2 * unit }),
  few: ({ radius }) => ({ radius, minPoints: 1 }),
};
