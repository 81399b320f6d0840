import type { Engine } from '../../../backend/engine.ts';
import { clusterDistances } from '../../../backend/passes/cluster-distances.ts';
import { kernelSum } from '../../../backend/passes/kernel-sum.ts';
import { nearestWhere } from '../../../backend/passes/nearest-where.ts';
import { type PointSet, pairDistance, selectRows } from '../../../data/point-set.ts';
import { clusterMembers, clusterSizes } from '../../../math/labels.ts';
import { descendingOrder, indicesWhere, ranksOf, sequence } from '../../../math/order.ts';
import { sum } from '../../../math/statistics.ts';
import type { KMeansFit } from '../../../stages/k-means/fit.ts';
import { type PeakForest, peakForest } from '../../../stages/peaks/peak-forest.ts';

/** Cells whose points ask together, and the cells that they must look at. */
interface Batch {
  readonly asks: Uint8Array;
  readonly meets: Uint8Array;
  queryCount: number;
  referenceCount: number;
}

/** Starting a search costs about as much as this many pairs, and gathering a reference as this many queries. */
const SEARCH_PAIRS = 2 ** 16;
const GATHER_QUERIES = 64;
/** Below this share of the extent, a squared distance may vanish in f32. */
const VANISHING = 2 ** -50;

/** For each two cells, a distance that no pair of their points is within, even after a kernel's rounding. */
async function cellGaps(engine: Engine, points: PointSet, cells: KMeansFit): Promise<Float64Array[]> {
  const { labels, centers, clusterCount } = cells;
  const slack = (points.dims + 32) * 2 ** -21;
  const radii = new Float64Array(clusterCount);
  labels.forEach((cell, row) => {
    radii[cell] = Math.max(radii[cell], (1 + slack) * pairDistance(points, row, cell, centers));
  });
  // From each centre to the nearest point of each cell.
  const near: Float64Array[] = new Array(clusterCount);
  await clusterDistances(engine, points, {
    members: clusterMembers(cells),
    statistic: 'least',
    queries: centers,
    collect(cell, least) {
      near[cell] = least.map((distance) => (1 - slack) * distance);
    },
  });
  for (let a = 0; a < clusterCount; a++) {
    near[a][a] = 0;
    for (let b = 0; b < a; b++) {
      const byBalls = Math.max(near[a][b] - radii[a], near[b][a] - radii[b]);
      // The space between their shadows on the line through both centres: far the tighter in many columns.
      const excess = near[a][b] ** 2 - radii[b] ** 2 + near[b][a] ** 2 - radii[a] ** 2;
      const byShadows = excess > 0 ? excess / (2 * pairDistance(centers, a, b)) : 0;
      near[a][b] = (1 - slack) * Math.max(byBalls, byShadows) - VANISHING * points.extent;
      near[b][a] = near[a][b];
    }
    await engine.tick(a / clusterCount);
  }
  return near;
}

function searchCost(queryCount: number, referenceCount: number): number {
  return SEARCH_PAIRS + (queryCount + GATHER_QUERIES) * referenceCount;
}

/** Adds a cell to the batch where it costs least, or starts one. Where nothing is pruned, all end up in one. */
function joinBatch(batches: Batch[], cell: number, survivors: Uint32Array, sizes: Uint32Array): void {
  const referencesWith = ({ meets, referenceCount }: Batch): number =>
    survivors.reduce((total, other) => total + (meets[other] ? 0 : sizes[other]), referenceCount);
  const [asks, meets] = [new Uint8Array(sizes.length), new Uint8Array(sizes.length)];
  let best: Batch = { asks, meets, queryCount: 0, referenceCount: 0 };
  let least = searchCost(sizes[cell], referencesWith(best));
  for (const batch of batches) {
    const { queryCount, referenceCount } = batch;
    const added =
      searchCost(queryCount + sizes[cell], referencesWith(batch)) - searchCost(queryCount, referenceCount);
    if (added < least) [best, least] = [batch, added];
  }
  if (best.queryCount === 0) batches.push(best);
  best.referenceCount = referencesWith(best);
  best.queryCount += sizes[cell];
  best.asks[cell] = 1;
  for (const other of survivors) best.meets[other] = 1;
}

/** The batches, and for each cell the distance within which its batch misses no point. */
async function planSearches(engine: Engine, points: PointSet, cells: KMeansFit, radius: number) {
  const gaps = await cellGaps(engine, points, cells);
  const sizes = clusterSizes(cells);
  const batches: Batch[] = [];
  const clearances = new Float64Array(gaps.length);
  for (const [cell, own] of gaps.entries()) {
    const survivors = indicesWhere(own.length, (other) => own[other] < radius);
    joinBatch(batches, cell, survivors, sizes);
    await engine.tick(cell / gaps.length);
  }
  for (const { asks, meets } of batches) {
    for (const cell of indicesWhere(asks.length, (at) => asks[at] === 1))
      clearances[cell] = gaps[cell].reduce(
        (least, gap, other) => (meets[other] ? least : Math.min(least, gap)),
        Infinity,
      );
  }
  return { batches, clearances };
}

/** The counts within `radius` and the peak forest, exactly, from searches that leave out far cells. */
export async function forestByCells(
  engine: Engine,
  points: PointSet,
  cells: KMeansFit,
  radius: number,
): Promise<{ density: Float32Array; forest: PeakForest; distanceCount: number }> {
  const { count } = points;
  const { labels } = cells;
  const { batches, clearances } = await engine.stage('bounds', 0.05, () =>
    planSearches(engine, points, cells, radius),
  );
  const eachBatch = (
    name: string,
    visit: (references: PointSet, queries: Uint32Array, rows: Uint32Array) => Promise<void>,
  ): Promise<void> => {
    const work = async (): Promise<void> => {
      for (const { asks, meets } of batches) {
        // In row order, so that ties fall as they do among all points.
        const rows = indicesWhere(count, (row) => meets[labels[row]] === 1);
        const queries = indicesWhere(rows.length, (at) => asks[labels[rows[at]]] === 1);
        await visit(rows.length < count ? selectRows(points, rows) : points, queries, rows);
      }
    };
    return engine.stage(name, 0.35, work, batches.length);
  };

  const density = new Float32Array(count);
  await eachBatch('density', async (references, queries, rows) => {
    const counts = await kernelSum(engine, references, { kernel: 'closer', radius, queries });
    for (const at of queries) density[rows[at]] = counts[at];
  });

  const rank = ranksOf(descendingOrder(density));
  // A point whose parent may lie in a pruned cell lists itself, and so searches again among all.
  const neighbors = {
    count: 1,
    indices: Int32Array.from(sequence(count)),
    distances: new Float32Array(count),
  };
  let unsettled = count;
  await eachBatch('parents', async (references, queries, rows) => {
    const tags = rows.map((row) => rank[row]);
    const { indices, distances } = await nearestWhere(engine, references, { wanted: 'lower', tags, queries });
    for (const at of queries) {
      if (distances[at] >= clearances[labels[rows[at]]]) continue;
      neighbors.indices[rows[at]] = rows[indices[at]];
      neighbors.distances[rows[at]] = distances[at];
      unsettled--;
    }
  });
  const forest = await engine.stage('parents', 0.05, () =>
    peakForest(engine, points, density, { neighbors }),
  );
  const searched = sum(batches.map(({ queryCount, referenceCount }) => queryCount * (referenceCount - 1)));
  return { density, forest, distanceCount: 2 * searched + unsettled * (count - 1) };
}
