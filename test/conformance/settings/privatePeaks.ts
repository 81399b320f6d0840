import { twoRuns } from '../../support/points.ts';

// Left to itself it neither repeats a result nor reports on the rows, since either would leak.
export default {
  options: (k) => ({
    k,
    epsilon: 10,
    bounds: [
      [-40, 40],
      [-40, 40],
    ],
    seed: 0,
    diagnose: true,
    invalid: 'error',
  }),
  // Three points would drown in the noise.
  line: { rows: twoRuns(100), options: { bounds: [[-1, 13]] } },
  exempt: {
    duplicates: 'It clusters cells, and may not know that the rows fill fewer than k of them',
    shift: 'The bounds are public, so they do not follow the rows',
  },
};
