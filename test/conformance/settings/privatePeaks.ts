// Left to itself it neither repeats a result nor reports on the rows, since either would leak.
const OPEN = { seed: 0, diagnose: true, invalid: 'error' };
const BLIND = 'It clusters cells, and may not know that the rows fill fewer than k of them';

function boxAround(rows, margin) {
  return rows[0].map((_, column) => {
    const values = rows.map((row) => row[column]);
    return [Math.min(...values) - margin, Math.max(...values) + margin];
  });
}

export default {
  options: (k, { unit, offset }) => {
    const side = [offset - 40 * unit, offset + 40 * unit];
    return { ...OPEN, k, epsilon: 10, bounds: [side, side] };
  },
  // A handful of points would drown in the noise of any useful budget.
  few: ({ rows, k, radius }) => ({ ...OPEN, k, epsilon: 100, cells: 16, bounds: boxAround(rows, radius) }),
  exempt: {
    piles: BLIND,
    'k above the distinct points': BLIND,
    'a cluster that will not split': 'It smooths its counts, so two lone points side by side make one peak',
  },
};
