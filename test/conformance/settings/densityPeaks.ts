// Within the usual radius, the pair that is 1112 m apart has no density.
export default { extra: { 'the date line': { radius: 2000 } } };
