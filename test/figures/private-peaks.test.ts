import { adjustedRandIndex, privatePeaks } from '../../src/index.ts';
import { range } from '../../src/math/statistics.ts';
import { between, figures } from './support.ts';

/** For these figures alone, the ranges of the columns stand in for public bounds. */
async function medianOverSeeds(rows, options, { truth }) {
  const bounds = rows[0].map((_, column) => range(rows.map((row) => row[column])));
  const runs = 11;
  const scores = [];
  for (let seed = 0; seed < runs; seed++)
    scores.push(adjustedRandIndex((await privatePeaks(rows, { ...options, bounds, seed })).labels, truth));
  return scores.sort((a, b) => a - b)[runs >> 1];
}

figures(
  medianOverSeeds,
  [
    ['sipu/s2', { k: 15, epsilon: 0.1 }, { medianAri: between(0.839, 0.926) }],
    ['sipu/s2', { k: 15, epsilon: 1 }, { medianAri: between(0.921, 0.931) }],
    ['sipu/d31', { k: 31, epsilon: 0.1 }, { medianAri: between(0.305, 0.503) }],
    ['sipu/d31', { k: 31, epsilon: 1 }, { medianAri: between(0.921, 0.938) }],
    ['sipu/r15', { k: 15, epsilon: 0.1 }, { medianAri: between(0.419, 0.66) }],
    ['sipu/r15', { k: 15, epsilon: 1 }, { medianAri: between(0.905, 0.975) }],
    ['sipu/aggregation', { k: 7, epsilon: 1 }, { medianAri: between(0.55, 0.991) }],
  ],
  { medianAri: (median) => median },
);
