import { expect, it } from 'vitest';
import { adjustedRandIndex, aWard } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { mean, range, sum } from '../../src/math/statistics.ts';
import { BACKENDS } from '../support/engines.ts';
import { figures } from './support.ts';

figures(
  aWard,
  [
    ['uci/zoo', { k: 7 }, { ari: '0.841' }],
    ['uci/zoo', { k: 7, weighted: true }, { ari: '0.821' }],
    ['uci/iris', { k: 3 }, { ari: '0.644' }],
    ['uci/iris', { k: 3, weighted: true }, { ari: '0.886' }],
    ['uci/wine', { k: 3 }, { ari: '0.849' }],
    ['uci/wine', { k: 3, weighted: true }, { ari: '0.623' }],
    ['uci/seeds', { k: 3 }, { ari: '0.759' }],
    ['uci/seeds', { k: 3, weighted: true }, { ari: '0.622' }],
    ['sipu/r15', { k: 15 }, { ari: '0.958' }],
    ['sipu/r15', { k: 15, weighted: true }, { ari: '0.885' }],
    ['sipu/s1', { k: 15 }, { ari: '0.980', anomalous: 12 }],
    ['sipu/d31', { k: 31 }, { ari: '0.922', anomalous: 11 }],
    ['fcps/hepta', { k: 7, weighted: true }, { ari: '1.000' }],
  ],
  { anomalous: ({ anomalousCount }) => anomalousCount },
);

/** The paper's sets: 1000 points in k Gaussian clusters of at least 20, and half as many columns again of noise. */
function withNoiseColumns(dims, k, seed) {
  const random = new Random(seed);
  const draws = (length, draw) => Array.from({ length }, draw);
  const shares = draws(k, () => random.uniform());
  const centers = draws(k, () => draws(dims, () => random.normal()));
  const spreads = draws(k, () => Math.sqrt(0.5 + random.uniform()));
  const truth = draws(1000, (_, row) => {
    if (row < 20 * k) return row % k;
    const drawn = random.uniform() * sum(shares);
    return shares.findIndex((_, at) => sum(shares.slice(0, at + 1)) >= drawn);
  });
  const clean = truth.map((own) => centers[own].map((middle) => middle + spreads[own] * random.normal()));
  const [low, high] = range(clean.flat());
  const noise = () => draws(dims / 2, () => low + (high - low) * random.uniform());
  return { truth, rows: clean.map((row) => [...row, ...noise()]) };
}

it.each(BACKENDS)('averages about 0.14 with noise columns, and 0.75 with weights, on %s', async (backend) => {
  for (const [weighted, figure] of [
    [false, 0.14],
    [true, 0.75],
  ]) {
    const scores = [];
    for (let seed = 0; seed < 10; seed++) {
      const { rows, truth } = withNoiseColumns(20, 10, seed);
      const { labels } = await aWard(rows, { k: 10, minInitial: 10, weighted, backend });
      scores.push(adjustedRandIndex(labels, truth));
    }
    expect(mean(scores)).toBeCloseTo(figure, 1);
  }
});
