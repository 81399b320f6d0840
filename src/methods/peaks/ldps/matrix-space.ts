import type { Engine } from '../../../backend/engine.ts';
import { matrixPeaks } from '../../../backend/passes/matrix-peaks.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { shortestPaths } from '../../../backend/passes/shortest-paths.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { directedGraph } from '../../../math/graph.ts';
import { clusterMembers } from '../../../math/labels.ts';
import { sequence } from '../../../math/order.ts';
import type { MedoidRun, Space } from './space.ts';

/** The matrix of this many points takes 256 MiB. */
export const LARGEST_MATRIX = 8192;

async function alternateInMatrix(
  engine: Engine,
  matrix: Float32Array,
  ...[members, seeds, maxIterations]: Parameters<Space['alternate']>
): Promise<MedoidRun> {
  const width = Math.sqrt(matrix.length);
  const rowOf = (member: number): Float32Array => matrix.subarray(members[member] * width);
  const assign = (medoids: Int32Array) => {
    const labels = new Int32Array(members.length).fill(-1);
    const least = new Float32Array(members.length).fill(Infinity);
    medoids.forEach((medoid, cluster) => {
      const distances = rowOf(medoid);
      for (let member = 0; member < members.length; member++) {
        if (distances[members[member]] >= least[member]) continue;
        least[member] = distances[members[member]];
        labels[member] = cluster;
      }
    });
    for (const [cluster, medoid] of medoids.entries()) labels[medoid] = cluster;
    return { medoids, labels, cost: least.reduce((cost, each) => (each < Infinity ? cost + each : cost), 0) };
  };
  const medoidOf = (cluster: Uint32Array): number => {
    const columns = cluster.map((member) => members[member]);
    let [best, least] = [cluster[0], Infinity];
    for (const member of cluster) {
      const distances = rowOf(member);
      let total = 0;
      for (let i = 0; i < columns.length && total < least; i++) total += distances[columns[i]];
      if (total < least) [best, least] = [member, total];
    }
    return best;
  };
  let run = assign(seeds);
  let iterations = 0;
  for (; iterations < maxIterations; iterations++) {
    const moved = Int32Array.from(
      clusterMembers({ labels: run.labels, clusterCount: seeds.length }),
      medoidOf,
    );
    if (moved.every((medoid, cluster) => medoid === run.medoids[cluster])) break;
    run = assign(moved);
    await engine.tick(0);
  }
  return { ...run, iterations };
}

function matrixSpace(engine: Engine, matrix: Float32Array, nearest: Space['nearest']): Space {
  let diameter = 0;
  for (let i = 0; i < matrix.length; i++)
    if (matrix[i] > diameter && matrix[i] < Infinity) diameter = matrix[i];
  return {
    diameter,
    nearest,
    decisionGraphs: (radii) => matrixPeaks(engine, matrix, radii),
    // A point outside the sample is reached through its nearest sampled point, whose density fades on the way.
    async decisionGraphOfAll({ decisionGraph, kernelRadius }) {
      const { indices, distances } = await nearest(sequence(decisionGraph.density.length));
      const faded = (distance: number, row: number): number =>
        1 + decisionGraph.density[indices[row]] * Math.exp(-((distance / kernelRadius) ** 2));
      return { density: distances.map(faded), delta: distances };
    },
    alternate: (...inputs) => alternateInMatrix(engine, matrix, ...inputs),
  };
}

/** Shortest paths over the edges from each sampled point to its neighbours, in either direction. */
export async function geodesicSpace(
  engine: Engine,
  points: PointSet,
  sample: PointSet,
  count: number,
): Promise<Space> {
  const { indices, distances } = await findNeighbors(engine, sample, count);
  const graph = directedGraph(sample.count, (add) =>
    indices.forEach((to, entry) => {
      const from = Math.floor(entry / count);
      add(from, to, distances[entry]);
      if (!indices.subarray(to * count, (to + 1) * count).includes(from)) add(to, from, distances[entry]);
    }),
  );
  return matrixSpace(engine, await shortestPaths(engine, graph), (members) =>
    findNeighbors(engine, selectRows(sample, members), 1, points),
  );
}

/** The caller's own dissimilarities: `given` is square, and `rows` are those of the sample. */
export function givenSpace(engine: Engine, given: PointSet, rows: Uint32Array): Space {
  // Rounding may have left entries a little off zero.
  const between = (row: number, other: number): number =>
    row === other ? 0 : Math.max(0, given.data[row * given.dims + other]);
  const size = rows.length;
  const matrix = new Float32Array(size * size).map((_, at) =>
    between(rows[Math.floor(at / size)], rows[at % size]),
  );
  return matrixSpace(engine, matrix, async (members) => {
    const indices = new Int32Array(given.count);
    const distances = new Float32Array(given.count).fill(Infinity);
    for (let row = 0; row < given.count; row++) {
      for (let place = 0; place < members.length; place++) {
        const distance = between(row, rows[members[place]]);
        if (distance >= distances[row]) continue;
        distances[row] = distance;
        indices[row] = place;
      }
      if (row % 256 === 0) await engine.tick(0);
    }
    return { indices, distances };
  });
}
