import type { Engine } from '../../../backend/engine.ts';
import { matrixPeaks } from '../../../backend/passes/matrix-peaks.ts';
import { findNeighbors } from '../../../backend/passes/neighbors.ts';
import { shortestPaths } from '../../../backend/passes/shortest-paths.ts';
import { MAX_MAGNITUDE } from '../../../data/limits.ts';
import { optionError } from '../../../data/options.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { directedGraph } from '../../../math/graph.ts';
import { clusterMembers } from '../../../math/labels.ts';
import { sequence } from '../../../math/order.ts';
import type { Input } from '../../../stages/define.ts';
import type { MedoidRun, Space } from './space.ts';

/** Nested, or flat in row order. */
export type GivenMatrix = ArrayLike<number> | readonly ArrayLike<number>[];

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
    reliefs: (radii) => matrixPeaks(engine, matrix, radii),
    // A point outside the sample is reached through its nearest sampled point, whose density fades on the way.
    async reliefOfAll({ relief, kernelRadius }) {
      const { indices, distances } = await nearest(sequence(relief.density.length));
      const faded = (distance: number, row: number): number =>
        1 + relief.density[indices[row]] * Math.exp(-((distance / kernelRadius) ** 2));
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

/** Reads the caller's matrix by the numbers of the points, and checks what it reads. */
function readerOf({ kept, rowCount }: Input, given: GivenMatrix): (from: number, to: number) => number {
  const nested = typeof given[0] === 'object' ? (given as readonly ArrayLike<number>[]) : undefined;
  const square = nested
    ? nested.length === rowCount && nested.every((row) => row.length === rowCount)
    : given.length === rowCount * rowCount;
  if (!square)
    throw optionError('distances', `must have ${rowCount} rows of ${rowCount} numbers, one for each point`);
  return (from, to) => {
    if (from === to) return 0;
    const [row, column] = [kept[from], kept[to]];
    const value = nested ? nested[row][column] : (given[row * rowCount + column] as number);
    if (value === Infinity || (value >= 0 && value <= MAX_MAGNITUDE)) return value;
    const allowed = `from 0 to ${MAX_MAGNITUDE}, or Infinity`;
    throw optionError('distances', `is ${value} in row ${row}, column ${column}, but must be ${allowed}`);
  };
}

/** The caller's own dissimilarities between the sampled `rows`. */
export function givenSpace(input: Input, rows: Uint32Array, given: GivenMatrix): Space {
  const { engine, points } = input;
  const between = readerOf(input, given);
  const matrix = new Float32Array(rows.length ** 2);
  for (let at = 0; at < matrix.length; at++)
    matrix[at] = between(rows[Math.floor(at / rows.length)], rows[at % rows.length]);
  return matrixSpace(engine, matrix, async (members) => {
    // The coordinates decide only for a point from which every member is infinitely far.
    const { indices, distances } = await findNeighbors(
      engine,
      selectRows(
        points,
        members.map((member) => rows[member]),
      ),
      1,
      points,
    );
    distances.fill(Infinity);
    for (let row = 0; row < points.count; row++) {
      for (let place = 0; place < members.length; place++) {
        const distance = Math.fround(between(row, rows[members[place]]));
        if (distance >= distances[row]) continue;
        distances[row] = distance;
        indices[row] = place;
      }
      if (row % 256 === 0) await engine.tick(0);
    }
    return { indices, distances };
  });
}
