import { describe, expect, it } from 'vitest';
import { clusterDistances } from '../../src/backend/passes/cluster-distances.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { clusterMembers } from '../../src/math/labels.ts';
import { sequence } from '../../src/math/order.ts';
import { sum } from '../../src/math/statistics.ts';
import { onEngine, SEARCH_VARIANTS } from '../support/engines.ts';
import { assertBetween, forScenes } from '../support/scenes.ts';

const STATISTICS = { sum, least: (terms) => Math.min(...terms), greatest: (terms) => Math.max(0, ...terms) };

async function measure(variant, points, request) {
  const found = new Map();
  const collect = (row, values) => found.set(row, Array.from(values));
  await onEngine(variant, (engine) => clusterDistances(engine, points, { ...request, collect }));
  return found;
}

async function check(variant, scene, statistic) {
  const { points, random, slack } = scene;
  // Some rows are noise, and some clusters are empty.
  const clusterCount = [1, 4, 50][random.below(3)];
  const labels = Int32Array.from(scene.rows, (_, row) => (row % 7 === 6 ? -1 : random.below(clusterCount)));
  const members = clusterMembers({ labels, clusterCount });
  const weights = statistic === 'sum' ? scene.rows.map(() => random.below(4) * 1e30) : undefined;
  const squared = scene.metric === 'euclidean' && random.below(2) === 0;
  const queries = [undefined, random.sample(points.count, 9), scene.queries][random.below(3)];
  const found = await measure(variant, points, { members, statistic, weights, squared, queries });

  const apart = queries === scene.queries;
  const askers = apart ? sequence(queries.count) : (queries ?? sequence(points.count));
  expect(new Set(found.keys())).toEqual(new Set(askers.filter((row) => apart || labels[row] >= 0)));
  for (const [query, values] of found) {
    const truth = (apart ? scene.queryDistances : scene.distances)[query];
    members.forEach((rows, cluster) => {
      const met = Array.from(rows).filter((row) => apart || row !== query);
      const [low, high] = [-1, 1].map((side) => {
        const moved = (row) => Math.max(0, truth[row] + side * slack(truth[row]));
        const terms = met.map((row) => (weights?.[row] ?? 1) * moved(row) ** (squared ? 2 : 1));
        return STATISTICS[statistic](terms) * (1 + side * 2e-6);
      });
      assertBetween(values[cluster], low, high, `the ${statistic} for cluster ${cluster}`);
    });
  }
}

describe.each(SEARCH_VARIANTS.filter(({ name }) => name.includes('dense')))('$name', (variant) => {
  it('sums up the distances to each cluster', () =>
    forScenes(
      async (scene) => {
        for (const statistic of Object.keys(STATISTICS)) await check(variant, scene, statistic);
      },
      // The tiles' other shapes differ in nothing that depends on the metric.
      { runs: 1, metrics: variant.name.includes('chunks') ? ['euclidean'] : undefined },
    ));
});

it.each(['cpu', 'gpu'])('keeps five digits of a sum of 300,000 terms on %s', async (backend) => {
  const points = pointSet(new Float32Array(300_000).fill(0.1), 1);
  const queries = pointSet(Float32Array.of(0), 1);
  const found = await measure(backend, points, { members: [sequence(300_000)], statistic: 'sum', queries });
  expect(found.get(0)[0] / 30_000).toBeCloseTo(1, 5);
});
