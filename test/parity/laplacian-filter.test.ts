import { expect, it } from 'vitest';
import { laplacianFilter, PANEL, packLaplacian } from '../../src/backend/passes/laplacian-filter.ts';
import { degrees, edgesOf, undirectedGraph } from '../../src/math/graph.ts';
import { Random } from '../../src/math/random.ts';
import { onEngine, VARIANTS } from '../support/engines.ts';

/** T(x(L)) v / T(x(0)) by the plain three-term recurrence, where x maps low … high to 1 … −1. */
function oracle(graph, divisors, vector, { degree, low, high }) {
  const mapped = (values) => {
    const product = values.map(() => 0);
    edgesOf(graph)((from, to, weight) => {
      product[from] += (weight / divisors[from]) * (values[from] - values[to]);
    });
    return values.map((value, node) => ((high + low) * value - 2 * product[node]) / (high - low));
  };
  let [previous, current] = [vector, mapped(vector)];
  for (let step = 1; step < degree; step++)
    [previous, current] = [current, mapped(current).map((value, node) => 2 * value - previous[node])];
  return current.map((value) => value / Math.cosh(degree * Math.acosh((high + low) / (high - low))));
}

it.each(VARIANTS)('applies a Chebyshev polynomial of the Laplacian: $name', async (variant) => {
  const random = new Random(1);
  for (const [count, width, filter] of [
    [2, 8, { degree: 1, low: 0.5, high: 1 }],
    [11, 24, { degree: 131, low: 1e-4, high: 1 }],
    [200, 16, { degree: 6, low: 0.02, high: 1.5 }],
  ]) {
    // Node 0 is a hub with more edges than a small binding holds, and the last node has none.
    const edges = Array.from({ length: 3 * count }, (_, i) => [
      i < count ? 0 : random.below(count - 1),
      i % (count - 1),
      random.uniform(),
    ]);
    const graph = undirectedGraph(count, (add) => edges.map((edge) => add(...edge)));
    const divisors = degrees(graph).map((degree) => 2 * degree);
    const block = Float32Array.from({ length: count * width }, () => random.normal());
    const vectorOf = (j) =>
      Array.from({ length: count }, (_, node) => block[((j >> 3) * count + node) * PANEL + (j & 7)]);
    const expected = Array.from({ length: width }, (_, j) => oracle(graph, divisors, vectorOf(j), filter));
    await onEngine(variant, (engine) =>
      laplacianFilter(engine, packLaplacian(graph, divisors), block, filter),
    );
    const errors = expected.flatMap((vector, j) =>
      vectorOf(j).map((value, i) => Math.abs(value - vector[i])),
    );
    expect(Math.max(...errors)).toBeLessThan(2e-6 * filter.degree);
  }
});
