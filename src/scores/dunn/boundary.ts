// Skeletons of the points that look most like the boundary of their cluster: QMS+ and BEPS+.

import type { Engine } from '../../backend/engine.ts';
import type { Neighbors } from '../../backend/passes/neighbors/lists.ts';
import { findNeighbors } from '../../backend/passes/neighbors/neighbors.ts';
import { type PointSet, selectRows } from '../../data/point-set.ts';
import { clusterMembers } from '../../math/labels.ts';
import { dot } from '../../math/matrix.ts';
import { descendingOrder, sequence } from '../../math/order.ts';
import { meanDistances } from '../../stages/peaks/density.ts';
import type { Clustered } from '../point-score.ts';
import { type DunnOptions, skeletonSize } from './options.ts';

const QMS_NEIGHBORS = 5;
/** BEPS takes this many neighbours for each unit of ln n. */
const BEPS_NEIGHBORS = 5;

/** First the points with most of their neighbours on one side, and of those the most lopsided. */
async function oneSidedFirst(engine: Engine, points: PointSet, neighbors: Neighbors): Promise<Uint32Array> {
  const { data, dims } = points;
  const { count, indices } = neighbors;
  const behind = new Uint32Array(points.count);
  const lean = new Float64Array(points.count);
  const offsets = Array.from({ length: count }, () => new Float64Array(dims));
  const normal = new Float64Array(dims);
  for (let row = 0; row < points.count; row++) {
    if (row % 4096 === 0) await engine.tick(0);
    normal.fill(0);
    offsets.forEach((offset, rank) => {
      const neighbor = indices[row * count + rank];
      for (let column = 0; column < dims; column++)
        offset[column] = data[row * dims + column] - data[neighbor * dims + column];
      const length = Math.sqrt(dot(offset, offset)) || 1;
      for (let column = 0; column < dims; column++) normal[column] += offset[column] / length;
    });
    for (const offset of offsets) behind[row] += Number(dot(offset, normal) >= 0);
    lean[row] = dot(normal, normal);
  }
  return descendingOrder(behind, descendingOrder(lean));
}

export async function boundarySkeleton(
  engine: Engine,
  clustered: Clustered,
  options: DunnOptions,
): Promise<Uint32Array> {
  const total = clustered.points.count;
  const bySparseness = options.method === 'qms';
  const wanted =
    options.neighbors ?? (bySparseness ? QMS_NEIGHBORS : Math.ceil(BEPS_NEIGHBORS * Math.log(total)));
  const skeleton: number[] = [];
  for (const members of clusterMembers(clustered)) {
    const size = skeletonSize(options, members.length, total);
    const rank = async (): Promise<Uint32Array> => {
      const points = selectRows(clustered.points, members);
      const neighbors = await findNeighbors(engine, points, Math.min(wanted, points.count - 1));
      return bySparseness
        ? descendingOrder(meanDistances(neighbors, points.count))
        : oneSidedFirst(engine, points, neighbors);
    };
    const places =
      size < members.length ? await engine.stage('boundary', members.length / total, rank) : sequence(size);
    for (const place of places.subarray(0, size)) skeleton.push(members[place]);
  }
  return Uint32Array.from(skeleton).sort();
}
