import { describe, expect, it } from 'vitest';
import { allDistances } from '../../src/backend/passes/all-distances.ts';
import { distanceQuantile } from '../../src/backend/passes/distance-quantile.ts';
import { kernelSum } from '../../src/backend/passes/kernel-sum.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { BACKENDS, onEngine, SEARCH_VARIANTS, VARIANTS } from '../support/engines.ts';
import { uniform } from '../support/points.ts';
import { assertDistance, forScenes } from '../support/scenes.ts';

it.each(VARIANTS)('measures every pair: $name', (variant) =>
  forScenes(async (scene) => {
    const distances = await onEngine(variant, (engine) => allDistances(engine, scene.queries, scene.points));
    for (const [at, truth] of scene.queryDistances.flat().entries())
      assertDistance(scene, distances[at], truth, `entry ${at}`);
  }),
);

function quantileOf(sorted, percent) {
  const at = (values) => values[Math.ceil((percent * values.length) / 100) - 1] ?? 0;
  return at(sorted) || at(sorted.filter((distance) => distance > 0));
}

describe.each(SEARCH_VARIANTS)('$name', (variant) => {
  it('finds a quantile of the distances, with the very pair on its boundary', () =>
    forScenes(async (scene) => {
      const percent = [1, 2, 7, 50, 100][scene.random.below(5)];
      const { points } = scene;
      const radius = await onEngine(variant, (engine) => distanceQuantile(engine, points, percent / 100, 0));
      // The oracle's cosine is only near zero for points that lie in one direction.
      const pairs = scene.distances
        .flatMap((row, index) => row.slice(0, index))
        .map((d) => (scene.metric === 'cosine' && d < 1e-15 ? 0 : d));
      assertDistance(
        scene,
        radius,
        quantileOf(
          pairs.sort((a, b) => a - b),
          percent,
        ),
        'the quantile',
      );
      if (radius === 0) return;
      const countAll = async (kernel) =>
        (await onEngine(variant, (engine) => kernelSum(engine, points, { kernel, radius }))).reduce(
          (a, b) => a + b,
        );
      expect(await countAll('within')).toBeGreaterThan(await countAll('closer'));
    }));
});

describe.each(BACKENDS)('on %s', (backend) => {
  it('estimates the quantile of a large set from a sample of its rows', async () => {
    const points = pointSet(uniform(50_000, 1).data, 1);
    const radius = await onEngine(backend, (engine) => distanceQuantile(engine, points, 0.001, 0));
    // Two uniform numbers are within r of each other with probability 2r − r².
    expect((2 * radius - radius ** 2) / 0.001).toBeCloseTo(1, 2);
  });

  it('counts more than 2³² pairs in one bin', async () => {
    const points = pointSet(
      new Float32Array(300_000).map((_, row) => (row % 2) * 3),
      1,
    );
    expect(await onEngine(backend, (engine) => distanceQuantile(engine, points, 0.99, 0))).toBe(3);
  });
});
