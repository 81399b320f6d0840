export default {
  // With a knot for each point, most edges have one point behind them.
  few: ({ k }) => ({ k, minEdgeSupport: 1 }),
  exempt: { 'piles without k': 'A point joins its two nearest knots, so two knots are always one part' },
};
