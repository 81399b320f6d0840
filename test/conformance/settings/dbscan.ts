// At the suggested radius the thin edge of a Gaussian is noise, by the method's definition.
export default { options: () => ({ radius: 2 }), line: { options: { minPoints: 3 } } };
