import type { Engine } from '../backend/engine.ts';
import { clusterDistances } from '../backend/passes/cluster-distances.ts';
import { type PointSet, selectRows } from '../data/point-set.ts';
import { indicesWhere, sequence } from '../math/order.ts';

/** Clusters share a pass up to this many points: the pairs between them cost less than another pass. */
const SHARED_PASS_POINTS = 1024;

function bundle(members: readonly Uint32Array[]): Uint32Array[][] {
  const bundles: Uint32Array[][] = [];
  let size = Infinity;
  for (const rows of members) {
    size += rows.length;
    if (size > SHARED_PASS_POINTS) {
      bundles.push([]);
      size = rows.length;
    }
    bundles[bundles.length - 1].push(rows);
  }
  return bundles;
}

/**
 * Each row's weighted sum of distances to its own cluster. It is Infinity for a row that is in no
 * cluster, or that has a 0 in `asks`.
 */
export async function sumsWithinClusters(
  engine: Engine,
  points: PointSet,
  members: readonly Uint32Array[],
  { weights, asks }: { weights?: ArrayLike<number>; asks?: Uint8Array } = {},
): Promise<Float64Array> {
  const sums = new Float64Array(points.count).fill(Infinity);
  const sumBundle = (clusters: Uint32Array[]): Promise<void> => {
    const rows = new Uint32Array(clusters.reduce((count, { length }) => count + length, 0));
    const labels = new Uint32Array(rows.length);
    const places = sequence(rows.length);
    let end = 0;
    const renumbered = clusters.map((own, label) => {
      const start = end;
      end += own.length;
      rows.set(own, start);
      labels.fill(label, start, end);
      return places.subarray(start, end);
    });
    return clusterDistances(engine, selectRows(points, rows), {
      members: renumbered,
      statistic: 'sum',
      weights: weights && Float64Array.from(rows, (row) => weights[row]),
      queries: asks && indicesWhere(rows.length, (place) => asks[rows[place]] === 1),
      collect(place, values) {
        sums[rows[place]] = values[labels[place]];
      },
    });
  };
  const bundles = bundle(members);
  const sumAll = async (): Promise<void> => {
    for (const clusters of bundles) await sumBundle(clusters);
  };
  await engine.stage('sums', 0.5, sumAll, bundles.length);
  return sums;
}
