// Small calls that between them dispatch every kernel. A new kernel needs one here that reaches it.

import { Call } from '../../../src/backend/call.ts';
import { packLaplacian } from '../../../src/backend/passes/laplacian-filter.ts';
import { tsneGradient } from '../../../src/backend/passes/tsne-gradient.ts';
import { pointSet } from '../../../src/data/point-set.ts';
import { findPlane, nearestNeighbors, randomProjection, silhouette } from '../../../src/index.ts';
import { undirectedGraph } from '../../../src/math/graph.ts';
import { approximateNeighbors } from '../../../src/stages/approximate/search.ts';
import { uniform } from '../../support/points.ts';
import { subjects } from '../subjects.ts';

function usual(name: string, more = {}, points = undefined) {
  const { fit, rows } = subjects.find((subject) => subject.name === name);
  return ({ backend, ...options }) => fit(backend, points ?? rows, { ...more, ...options });
}

/** For a step that a public function reaches only with many points, or repeats hundreds of times. */
function step(work) {
  return async (options) => {
    const [output, report] = await new Call(options).run(
      { name: 'a test', count: 1, dims: 1, parts: [] },
      work,
    );
    return { output, ...report };
  };
}

const SQUARE = uniform(400, 2);
const EDGE = packLaplacian(
  undirectedGraph(400, (add) => add(0, 1, 1)),
  new Float64Array(400).fill(2),
);

export const CALLS = Object.entries({
  agglomerative: usual('agglomerative'),
  // With fewer points its steps stay on the host.
  aWard: usual('aWard', { p: 1.5, beta: 2, maxIterations: 1 }, uniform(20_000, 2)),
  catchDigraphs: usual('catchDigraphs', { k: undefined, maxBall: 20, sampleSize: 90 }),
  dbscan: usual('dbscan'),
  densityPeaks: usual('densityPeaks', { halo: true }),
  depddp: usual('depddp', { k: 2 }, uniform(2 ** 18, 2)),
  fensivat: usual('fensivat'),
  gaussianMixture: usual('gaussianMixture'),
  kDpc: usual('kDpc'),
  kMeans: usual('kMeans'),
  kMedoids: usual('kMedoids', { restarts: 1 }),
  ldps: usual('ldps', { bandwidth: 0.05, radius: 0.2 }),
  'ldps with medoids': usual('ldps', { variant: 'medoids', restarts: 1 }),
  ldpSc: usual('ldpSc'),
  mixedPeaks: usual('mixedPeaks'),
  shc: usual('shc', { members: 4 }),
  spectral: usual('spectral', {}, uniform(200, 2)),
  tensorPeaks: usual('tensorPeaks'),
  trajClusivat: usual('trajClusivat'),
  findPlane: (options) => findPlane(uniform(100, 3), { tolerance: 0.2, ...options }),
  nearestNeighbors: (options) => nearestNeighbors(SQUARE, { neighbors: 4, ...options }),
  randomProjection: (options) => randomProjection(SQUARE, { dims: 1, ...options }),
  silhouette: (options) => silhouette(SQUARE, SQUARE.data.slice(400).map(Math.round), options),
  'approximate neighbours': step((engine) => approximateNeighbors(engine, pointSet(SQUARE.data, 2), 4, 0)),
  't-SNE': step((engine) => tsneGradient(engine, EDGE, SQUARE.data, 1)),
});

/** A result without what tells of the call that made it. */
export function answerOf(result) {
  if (typeof result !== 'object') return result;
  const { backend: _, timings, warnings, grid, ...answer } = result;
  return answer;
}

/** Every index below `count`; of a hundred or more, a dozen from the first to the last. */
export function indicesBelow(count: number): number[] {
  if (count < 100) return Array.from({ length: count }, (_, index) => index);
  return Array.from({ length: 12 }, (_, part) => Math.round((part * (count - 1)) / 11));
}
