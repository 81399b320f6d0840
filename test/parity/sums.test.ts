import { describe, it } from 'vitest';
import { highestAcross } from '../../src/backend/passes/highest-across.ts';
import { gaussianLadder, kernelSum } from '../../src/backend/passes/kernel-sum.ts';
import { onEngine, SEARCH_VARIANTS } from '../support/engines.ts';
import { assertBetween, forScenes } from '../support/scenes.ts';

const KERNELS = {
  closer: (u) => Number(u < 1),
  within: (u) => Number(u <= 1),
  gaussian: (u) => Math.exp(-u * u),
  exponential: (u) => Math.exp(-u),
  cone: (u) => Math.max(0, 1 - u),
  reciprocal: (u) => 1 / (1 + u),
  distance: (u) => u,
};
/** For the kernel's own arithmetic and the sum: WGSL allows exp an error of 3 + 2|x| units in the last place. */
const ARITHMETIC = 3e-5;

/** The distance of some pair, so that pairs lie exactly on the radius. */
function someRadius({ distances, random, slack }) {
  const positive = distances.flat().filter((distance) => distance > 100 * slack(0));
  return positive.sort((a, b) => a - b)[Math.floor(positive.length * random.uniform() ** 3)] ?? 1;
}

/** A distance's bounds as the f32 that the engine reports. */
function bounds(scene, distance) {
  if (scene.exact) return [Math.fround(distance), Math.fround(distance)];
  return [Math.max(0, distance - scene.slack(distance)), distance + scene.slack(distance)];
}

function checkSum(scene, sum, truth, { kernel, radius, weights, own }) {
  const ends = truth.map((distance, row) =>
    bounds(scene, distance).map((end) =>
      row === own ? 0 : (weights?.[row] ?? 1) * KERNELS[kernel](end / Math.fround(radius)),
    ),
  );
  const [low, high] = [Math.min, Math.max].map((pick) =>
    ends.reduce((total, pair) => total + pick(...pair), 0),
  );
  const cancelling = kernel === 'cone' ? 1e-6 * truth.length : 1e-34;
  assertBetween(
    sum,
    low * (1 - ARITHMETIC) - cancelling,
    high * (1 + ARITHMETIC) + cancelling,
    `the ${kernel} sum`,
  );
}

describe.each(SEARCH_VARIANTS)('$name', (variant) => {
  const sumsOf = (points, request) => onEngine(variant, (engine) => kernelSum(engine, points, request));

  it.each(['closer', 'within', 'gaussian'])('sums the %s kernel', (kernel) =>
    forScenes(async (scene) => {
      const radius = someRadius(scene);
      const sums = await sumsOf(scene.points, { kernel, radius });
      for (const [own, truth] of scene.distances.entries())
        checkSum(scene, sums[own], truth, { kernel, radius, own });
    }),
  );

  it.each(['within', 'exponential', 'cone', 'reciprocal', 'distance'])(
    'sums the %s kernel with weights and a radius for each query',
    (kernel) =>
      forScenes(
        async (scene) => {
          const radius = someRadius(scene);
          const radii = scene.queryRows.map((_, row) => radius * 2 ** (row % 3));
          const weights = scene.rows.map(() => scene.random.below(5) * 1.5);
          const sums = await sumsOf(scene.points, { kernel, radius: radii, weights, queries: scene.queries });
          for (const [query, truth] of scene.queryDistances.entries()) {
            checkSum(scene, sums[query], truth, { kernel, radius: radii[query], weights });
          }
        },
        { metrics: ['chebyshev'] },
      ),
  );

  it('sums a ladder of Gaussians', () =>
    forScenes(
      async (scene) => {
        const widest = Math.fround(2 * someRadius(scene));
        const weights = scene.rows.map(() => scene.random.below(5) * 1.5);
        const ladder = await onEngine(variant, (engine) =>
          gaussianLadder(engine, scene.points, { radius: widest, weights }),
        );
        for (const [rung, sums] of ladder.entries()) {
          const radius = widest / Math.SQRT2 ** rung;
          for (const [own, truth] of scene.distances.entries())
            checkSum(scene, sums[own], truth, { kernel: 'gaussian', radius, weights, own });
        }
      },
      { metrics: ['manhattan'], runs: 2 },
    ));

  it('stops a count only once it has enough', () =>
    forScenes(
      async (scene) => {
        const request = { kernel: 'within', radius: someRadius(scene) };
        const whole = await sumsOf(scene.points, request);
        const cut = await sumsOf(scene.points, { ...request, enough: 4 });
        for (const [row, count] of whole.entries())
          assertBetween(cut[row], Math.min(count, 4), count, 'the count');
      },
      { metrics: ['euclidean'] },
    ));

  it('finds the highest value across a border', () =>
    forScenes(async (scene) => {
      const radius = someRadius(scene);
      const labels = Int32Array.from(
        scene.rows,
        (row) => Number(row[0] > scene.rows[0][0]) + scene.random.below(1.1),
      );
      const values = Float32Array.from(scene.rows, () => scene.random.below(50) / 4);
      const highest = await onEngine(variant, (engine) =>
        highestAcross(engine, scene.points, labels, values, radius),
      );
      for (const [query, truth] of scene.distances.entries()) {
        const [high, low] = [0, 1].map((end) => {
          const counts = (row) =>
            labels[row] !== labels[query] && bounds(scene, truth[row])[end] <= Math.fround(radius);
          return Math.max(-1, ...values.filter((_, row) => counts(row)));
        });
        assertBetween(highest[query], low, high, `the value for ${query}`);
      }
    }));
});
