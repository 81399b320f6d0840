import type { Engine } from '../../../backend/engine.ts';
import { type Laplacian, packLaplacian } from '../../../backend/passes/laplacian-filter.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { tsneGradient } from '../../../backend/passes/tsne-gradient.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { undirectedGraph } from '../../../math/graph.ts';
import { dot, rowsOf } from '../../../math/matrix.ts';
import type { Random } from '../../../math/random.ts';
import { clamp, sum } from '../../../math/statistics.ts';
import { neighborEdges } from '../../../stages/graph/neighbor-graph.ts';

export const PERPLEXITY = 30;
const NEIGHBORS_PER_PERPLEXITY = 3;
const BISECTIONS = 30;
const STEPS = 800;
/** A point's affinities grow as the points get fewer, and the full rate would fling some out of their cluster. */
const RATE = { perPoint: 1 / 3, least: 50, most: 500 };
const START_DEVIATION = 1e-4;
const EARLY = { steps: 250, exaggeration: 12, momentum: 0.5 };
const LATE = { exaggeration: 1, momentum: 0.8 };
const GAIN = { rise: 0.2, fall: 0.8, least: 0.01 };

/** Gaussian shares for one point's neighbours, nearest first, of the width that gives the perplexity. */
export function neighborShares(distances: Float32Array, perplexity: number): Float64Array {
  const farthest = distances[distances.length - 1] || 1;
  const excess = new Float64Array(distances).map(
    (distance) => (distance / farthest) ** 2 - (distances[0] / farthest) ** 2,
  );
  const terms = new Float64Array(excess.length);
  // The sharpness is 2 to a power between these.
  let [low, high] = [-20, 100];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    const sharpness = 2 ** middle;
    for (let i = 0; i < terms.length; i++) terms[i] = Math.exp(-sharpness * excess[i]);
    const total = sum(terms);
    if (Math.log(total / perplexity) + (sharpness * dot(terms, excess)) / total > 0) low = middle;
    else high = middle;
  }
  const total = sum(terms);
  return terms.map((term) => term / total);
}

async function affinitiesOf(engine: Engine, points: PointSet): Promise<Laplacian> {
  const { count } = points;
  const perplexity = clamp((count - 1) / NEIGHBORS_PER_PERPLEXITY, 1, PERPLEXITY);
  const neighbors = await findNeighbors(
    engine,
    points,
    Math.min(count - 1, NEIGHBORS_PER_PERPLEXITY * PERPLEXITY),
  );
  const shares = new Float64Array(neighbors.distances.length);
  for (const [row, distances] of rowsOf(neighbors.distances, neighbors.count).entries()) {
    shares.set(neighborShares(distances, perplexity), row * neighbors.count);
    await engine.tick(row / count);
  }
  const graph = undirectedGraph(
    count,
    neighborEdges(neighbors, (entry) => shares[entry]),
  );
  return packLaplacian(graph, new Float64Array(count).fill(2 * count));
}

/** Van der Maaten and Hinton's t-SNE: a row of `dims` numbers for each of two or more points. */
export async function fitTsne(
  engine: Engine,
  points: PointSet,
  dims: number,
  random: Random,
): Promise<Float32Array> {
  const affinities = await engine.stage('affinities', 0.05, () => affinitiesOf(engine, points), 2);
  const map = new Float32Array(points.count * dims).map(() => START_DEVIATION * random.normal());
  const rate = clamp(RATE.perPoint * points.count, RATE.least, RATE.most);
  const velocity = new Float64Array(map.length);
  const gains = new Float64Array(map.length).fill(1);
  for (let step = 0; step < STEPS; step++) {
    const { exaggeration, momentum } = step < EARLY.steps ? EARLY : LATE;
    const gradient = await engine.stage('step', 0.9 / STEPS, () =>
      tsneGradient(engine, affinities, map, exaggeration),
    );
    for (let at = 0; at < map.length; at++) {
      const keepsCourse = velocity[at] * gradient[at] < 0;
      gains[at] = Math.max(GAIN.least, keepsCourse ? gains[at] + GAIN.rise : gains[at] * GAIN.fall);
      velocity[at] = momentum * velocity[at] - rate * gains[at] * gradient[at];
      map[at] += velocity[at];
    }
  }
  return map;
}
