import type { Engine } from '../../../backend/engine.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { sequence } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { UnionFind } from '../../../math/union-find.ts';
import { fitKMeansBatch } from '../../../stages/k-means/fit.ts';
import { minimumSpanningTree } from '../../../stages/trees/spanning-tree.ts';
import { type CellLinks, linksByLeast, linksByPercentile } from './cell-links.ts';

export interface EnsembleSettings {
  readonly members: number;
  readonly link: 'p20' | 'min';
  readonly percentile: number;
  /** Five times the typical number of cells. A member has a quarter, a fifth or a sixth of this. */
  readonly cellBudget: number;
  readonly maxClusters: number;
  readonly maxIterations: number;
  readonly seed: number;
}

/** Members are batched up to this many labels. */
const BATCH_LABELS = 2 ** 18;

/** Each cell's part, once links are taken in order until there are `partCount`. */
function chainCells(cellCount: number, links: CellLinks, partCount: number): Int32Array {
  const sets = new UnionFind(cellCount);
  for (let at = 0, parts = cellCount; at < links.length && parts > partCount; at += 2)
    parts -= Number(sets.union(links[at], links[at + 1]));
  return sets.roots();
}

/** A row for each point: its cluster in every member, which cuts the points into cells and chains those. */
export async function ensembleLabels(
  engine: Engine,
  points: PointSet,
  { members, link, percentile, cellBudget, maxClusters, maxIterations, seed }: EnsembleSettings,
): Promise<Float32Array> {
  const tree =
    link === 'min' && (await engine.stage('spanning tree', 0.05, () => minimumSpanningTree(engine, points)));
  const mostParts = Math.max(2, Math.min(maxClusters, Math.floor(cellBudget / 6) - 1));
  const table = new Float32Array(points.count * members);

  async function runBatch(batch: Uint32Array): Promise<void> {
    const randoms = Array.from(batch, (member) => new Random(seed, member));
    const runs = randoms.map((random) => ({
      k: Math.max(2, Math.floor(cellBudget / (4 + random.below(3)))),
      random,
    }));
    const settings = { seeding: 'random', empty: 'stay', tolerance: 0, maxIterations } as const;
    const fits = await fitKMeansBatch(engine, points, runs, settings);
    const partCounts = randoms.map((random) => 2 + random.below(mostParts - 1));
    const links = tree
      ? fits.map((fit) => linksByLeast(tree, fit))
      : await linksByPercentile(engine, points, fits, randoms, percentile);
    fits.forEach(({ labels, clusterCount }, at) => {
      const parts = chainCells(clusterCount, links[at], partCounts[at]);
      for (let row = 0; row < points.count; row++) table[row * members + batch[at]] = parts[labels[row]];
    });
  }

  const all = sequence(members);
  const size = Math.ceil(BATCH_LABELS / points.count);
  for (let first = 0; first < members; first += size) {
    const batch = all.subarray(first, first + size);
    await engine.stage('members', batch.length / members, () => runBatch(batch), tree ? 1 : 2);
  }
  return table;
}
