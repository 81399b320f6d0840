import type { Engine } from '../../../backend/engine.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { indicesWhere, sequence } from '../../../math/order.ts';
import type { Random } from '../../../math/random.ts';
import { orderStatistic } from '../../../math/statistics.ts';

/** Beyond `least` points, neighbours are sought in a sample in which `rank` of them reach as far. */
const SAMPLE = { least: 4096, rank: 32 };
const BATCH_ROWS = 2 ** 16;

/** Each point's distance to its √n-th neighbour. */
async function isolation(engine: Engine, points: PointSet, random: Random): Promise<Float32Array> {
  const { count } = points;
  const sampled = random.sample(count, Math.max(SAMPLE.least, Math.round(SAMPLE.rank * Math.sqrt(count))));
  const references = selectRows(points, sampled);
  const rank = Math.round(sampled.length / Math.sqrt(count));
  const findsItself = new Uint8Array(count);
  for (const row of sampled) findsItself[row] = 1;
  const rows = sequence(count);
  const reaches = new Float32Array(count);
  for (let first = 0; first < count; first += BATCH_ROWS) {
    const queries = selectRows(points, rows.subarray(first, first + BATCH_ROWS));
    const { distances } = await engine.stage('neighbors', queries.count / count, () =>
      findNeighbors(engine, references, rank + 1, queries),
    );
    for (let i = 0; i < queries.count; i++)
      reaches[first + i] = distances[i * (rank + 1) + rank - 1 + findsItself[first + i]];
  }
  return reaches;
}

/** The rows that are left without the most isolated `share`. Rows that tie at the limit all stay. */
export async function denseRows(
  engine: Engine,
  points: PointSet,
  share: number,
  random: Random,
): Promise<Uint32Array> {
  const dropped = Math.min(Math.round(share * points.count), points.count - 1);
  if (dropped === 0) return sequence(points.count);
  const reaches = await isolation(engine, points, random);
  const limit = orderStatistic(reaches, points.count - 1 - dropped);
  return indicesWhere(points.count, (row) => reaches[row] <= limit);
}
