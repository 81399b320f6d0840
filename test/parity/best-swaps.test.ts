import { describe, it } from 'vitest';
import { bestSwaps } from '../../src/backend/passes/best-swaps.ts';
import { sum } from '../../src/math/statistics.ts';
import { onEngine, SEARCH_VARIANTS } from '../support/engines.ts';
import { assertBetween, forScenes } from '../support/scenes.ts';

async function check(variant, { points, distances, random, slack }) {
  const medoids = Array.from(random.sample(points.count, [1, 2, 7][random.below(3)]));
  const weights = distances.map(() => 1e20 * (1 + random.below(3)));
  const toMedoids = distances.map((all) => medoids.map((medoid) => all[medoid]));
  const sorted = toMedoids.map((some) => some.toSorted((a, b) => a - b));
  const labels = Int32Array.from(toMedoids, (some, row) => some.indexOf(sorted[row][0]));
  for (const [cluster, row] of medoids.entries()) labels[row] = cluster;
  const [nearest, second] = [0, 1].map((rank) => Float32Array.from(sorted, (some) => some[rank] ?? Infinity));
  const service = { labels, clusterCount: medoids.length, nearest, second, weights };
  const { change, replaces } = await onEngine(variant, (engine) => bestSwaps(engine, points, service));

  const costOf = (rows) =>
    sum(distances.map((all, row) => weights[row] * Math.min(...rows.map((medoid) => all[medoid]))));
  const cost = costOf(medoids);
  distances.forEach((all, candidate) => {
    const truth = medoids.map((_, cluster) => costOf(medoids.with(cluster, candidate)) - cost);
    const error = 4 * sum(weights) * slack(Math.max(...all, ...nearest));
    const least = Math.min(...truth);
    assertBetween(change[candidate], least - error, least + error, 'the change of cost');
    assertBetween(truth[replaces[candidate]], least, least + error, `the named swap's change`);
  });
}

describe.each(SEARCH_VARIANTS.filter(({ name }) => name.includes('dense')))('$name', (variant) => {
  it('rates the best swap of each point', () =>
    forScenes((scene) => check(variant, scene), {
      runs: 2,
      // The keep sees only distances, so one metric on the GPU shows all that it does.
      metrics: variant.backend === 'gpu' ? ['euclidean'] : undefined,
    }));
});
