import type { Engine } from '../../../backend/engine.ts';
import { kernelSum } from '../../../backend/passes/kernel-sum.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { type PointSet, pointSet, selectRows } from '../../../data/point-set.ts';
import { HALTON_BASES, radicalInverse } from '../../../math/halton.ts';
import { indicesWhere } from '../../../math/order.ts';
import { range } from '../../../math/statistics.ts';
import { distinctRows } from '../../../stages/k-means/view.ts';

export interface LiveProbes {
  /** The probes with a point within the radius, in Halton's order. */
  readonly live: PointSet;
  readonly counts: Float32Array;
  readonly radius: number;
  /** For each point, its nearest live probe. */
  readonly nearest: Int32Array;
}

/** A side this much shorter than the longest is rounding, as along a principal axis of no variance. */
const FLAT_SIDE = 2 ** -18;

function boundingBox({ data, dims }: PointSet): { low: Float64Array; sides: Float64Array } {
  const low = new Float64Array(dims).fill(Infinity);
  const high = new Float64Array(dims).fill(-Infinity);
  for (let at = 0; at < data.length; at++) {
    low[at % dims] = Math.min(low[at % dims], data[at]);
    high[at % dims] = Math.max(high[at % dims], data[at]);
  }
  return { low, sides: high.map((end, column) => end - low[column]) };
}

/** Halton points over the sides of the bounding box that are not flat, and about how far apart they are. */
function spreadProbes(points: PointSet, count: number): { probes: PointSet; spacing: number } {
  const { dims } = points;
  const { low, sides } = boundingBox(points);
  const longest = range(sides)[1];
  if (longest === 0) return { probes: selectRows(points, [0]), spacing: 1 };
  const data = new Float32Array(count * dims).map((_, at) => low[at % dims]);
  const columns = indicesWhere(dims, (column) => sides[column] > FLAT_SIDE * longest);
  columns.forEach((column, axis) => {
    for (let probe = 0; probe < count; probe++)
      data[probe * dims + column] =
        low[column] + sides[column] * radicalInverse(probe + 1, HALTON_BASES[axis]);
  });
  return { probes: pointSet(data, dims), spacing: longest * count ** (-1 / columns.length) };
}

/** Covers the points with probes. The radius doubles until `wanted` probes are live, and see as many places. */
export async function probePoints(
  engine: Engine,
  points: PointSet,
  { count, wanted, radius: given }: { count: number; wanted: number; radius?: number },
): Promise<LiveProbes> {
  const { probes, spacing } = spreadProbes(points, count);
  const placesAmong = (rows: Iterable<number>): number =>
    distinctRows({ points, firstColumn: 0, dims: points.dims }, rows, wanted).length;
  for (let radius = given ?? spacing; ; radius *= 2) {
    const counts = await kernelSum(engine, points, { kernel: 'within', radius, queries: probes });
    const rows = indicesWhere(probes.count, (probe) => counts[probe] > 0);
    if (rows.length < Math.min(wanted, probes.count)) continue;
    const live = selectRows(probes, rows);
    const { indices: nearest, distances } = await findNeighbors(engine, live, 1, points);
    const seen = indicesWhere(points.count, (row) => distances[row] <= radius);
    const places = placesAmong(seen);
    if (places === wanted || places === placesAmong(distances.keys()))
      return { live, counts: counts.filter((inside) => inside > 0), radius, nearest };
  }
}
