// At the suggested radius a stray point of a Gaussian is a cluster of its own, by the method's definition.
export default { options: () => ({ radius: 2 }) };
