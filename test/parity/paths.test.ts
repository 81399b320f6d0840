import { describe, expect, it } from 'vitest';
import { matrixPeaks } from '../../src/backend/passes/matrix-peaks.ts';
import { shortestPaths } from '../../src/backend/passes/shortest-paths.ts';
import { directedGraph } from '../../src/math/graph.ts';
import { Random } from '../../src/math/random.ts';
import { onEngine, VARIANTS } from '../support/engines.ts';
import { assertBetween } from '../support/scenes.ts';

const COUNT = 53;

/** Two parts and a lone node, with an edge of length zero. */
function scene(unit) {
  const random = new Random(2);
  const edges = Array.from({ length: 70 }, (_, at) => [
    2 * random.below(26) + (at % 2),
    2 * random.below(26) + (at % 2),
    Math.fround(unit * random.uniform()),
  ]);
  edges.push([4, 10, 0]);
  const graph = directedGraph(COUNT, (add) => {
    for (const [from, to, length] of edges) {
      add(from, to, length);
      add(to, from, length);
    }
  });
  const paths = new Float64Array(COUNT * COUNT).map((_, at) => (at % (COUNT + 1) === 0 ? 0 : Infinity));
  const shorten = (from, to, length) => {
    paths[from * COUNT + to] = paths[to * COUNT + from] = Math.min(paths[from * COUNT + to], length);
  };
  for (const edge of edges) shorten(...edge);
  for (let via = 0; via < COUNT; via++) {
    for (let from = 0; from < COUNT; from++)
      for (let to = 0; to < from; to++)
        shorten(from, to, paths[from * COUNT + via] + paths[via * COUNT + to]);
  }
  return { graph, paths };
}

function assertNear(value, truth, what) {
  assertBetween(value, truth * (1 - 1e-5), truth * (1 + 1e-5), what);
}

describe.each(VARIANTS)('$name', (variant) => {
  it.each([1, 1e-25, 1e33])('finds the paths of Floyd and Warshall, in units of %d', async (unit) => {
    const { graph, paths } = scene(unit);
    const found = await onEngine(variant, (engine) => shortestPaths(engine, graph));
    expect(found).toEqual(await onEngine('cpu', (engine) => shortestPaths(engine, graph)));
    for (const [at, truth] of paths.entries()) assertNear(found[at], truth, `entry ${at}`);
  });

  it.each([1, 1e-25, 1e33])('gives the density and delta of each row, in units of %d', async (unit) => {
    const matrix = Float32Array.from(scene(unit).paths);
    const radii = [2, 1, 0.5, 0.1, 0.01].map((radius) => radius * unit);
    const decisionGraphs = await onEngine(variant, (engine) => matrixPeaks(engine, matrix, radii));
    expect(decisionGraphs).toHaveLength(radii.length);
    for (const [at, { density, delta }] of decisionGraphs.entries()) {
      for (let row = 0; row < COUNT; row++) {
        const distances = Array.from(matrix.subarray(row * COUNT, (row + 1) * COUNT));
        const truth = distances.reduce(
          (total, distance) => total + Math.exp(-((distance / radii[at]) ** 2)),
          0,
        );
        assertNear(density[row], truth, `the density of row ${row}`);
        const isDenser = (_, other) => (density[other] - density[row] || row - other) > 0;
        expect(delta[row]).toBe(Math.min(...distances.filter(isDenser)));
      }
    }
  });
});
