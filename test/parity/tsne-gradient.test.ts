import { describe, it } from 'vitest';
import { packLaplacian } from '../../src/backend/passes/laplacian-filter.ts';
import { tsneGradient } from '../../src/backend/passes/tsne-gradient.ts';
import { edgesOf, undirectedGraph } from '../../src/math/graph.ts';
import { Random } from '../../src/math/random.ts';
import { sum } from '../../src/math/statistics.ts';
import { onEngine, VARIANTS } from '../support/engines.ts';
import { assertBetween } from '../support/scenes.ts';

const COUNT = 47;

/** The cross-entropy of the map, with its pull exaggerated. It differs from the divergence by a constant. */
function lossOf(graph, map, dims, exaggeration) {
  const closeness = (a, b) => {
    let squares = 0;
    for (let i = 0; i < dims; i++) squares += (map[a * dims + i] - map[b * dims + i]) ** 2;
    return 1 / (1 + squares);
  };
  let [pull, total] = [0, 0];
  edgesOf(graph)((a, b, weight) => {
    pull -= weight * Math.log(closeness(a, b));
  });
  for (let a = 0; a < COUNT; a++) for (let b = 0; b < a; b++) total += 2 * closeness(a, b);
  return (exaggeration * pull) / sum(graph.weights) + Math.log(total);
}

describe.each(VARIANTS)('$name', (variant) => {
  it.each([
    [1, 1, 1],
    [2, 1e-2, 12],
    [3, 50, 1],
    [5, 1, 12],
  ])('gives the slope of the loss in %d columns, at a spread of %d', async (dims, spread, exaggeration) => {
    const random = new Random(dims);
    const pairs = Array.from({ length: 120 }, () => [
      random.below(COUNT),
      random.below(COUNT),
      random.uniform(),
    ]);
    const graph = undirectedGraph(COUNT, (add) => {
      for (const pair of pairs) add(...pair);
    });
    const affinities = packLaplacian(graph, new Float64Array(COUNT).fill(sum(graph.weights)));
    const map = new Float32Array(COUNT * dims)
      .map(() => spread * random.normal())
      .copyWithin(0, dims, 2 * dims);
    const gradient = await onEngine(variant, (engine) => tsneGradient(engine, affinities, map, exaggeration));
    const step = 1e-4 * spread;
    const lossAt = (at, move) =>
      lossOf(graph, Float64Array.from(map).with(at, map[at] + move), dims, exaggeration);
    const slopes = Array.from(map, (_, at) => (lossAt(at, step) - lossAt(at, -step)) / (2 * step));
    const slack = 1e-4 * Math.max(...slopes.map(Math.abs));
    for (const [at, slope] of slopes.entries())
      assertBetween(gradient[at], slope - slack, slope + slack, `entry ${at}`);
  });
});
