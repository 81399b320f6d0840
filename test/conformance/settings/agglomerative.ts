export default {
  // Ward's linkage is Euclidean.
  extra: { 'the date line': { linkage: 'average' }, cosine: { linkage: 'complete' } },
  exempt: { 'piles without k': 'It needs "k" or "height"' },
};
