import type { Engine } from '../../../backend/engine.ts';
import { firstEqualRows } from '../../../data/copies.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { numberGroups, type Partition } from '../../../math/labels.ts';
import type { Random } from '../../../math/random.ts';
import { fitKMeansBatch, type KMeansSettings } from '../../../stages/k-means/fit.ts';
import { gaussianProjection, type Projection, projectPoints } from '../../../stages/reduce/projection.ts';

export interface Subspaces {
  readonly projection: 'features' | 'gaussian';
  readonly features: number;
  /** The columns that are not constant. */
  readonly columns: Uint32Array;
}

/** Repetitions are batched while their columns, side by side, take no more words than this. */
const BATCH_WORDS = 2 ** 25;

/** One subspace for each generator, side by side, so that the wide points are read once. */
function drawSubspaces(
  randoms: readonly Random[],
  from: number,
  width: number,
  { projection, columns }: Subspaces,
): Projection {
  const dims = randoms.length * width;
  if (projection === 'features') {
    const picks = randoms.flatMap((random) => Array.from(random.sample(columns.length, width)));
    return { dims, axes: new Float32Array(), columns: Uint32Array.from(picks, (pick) => columns[pick]) };
  }
  const axes = new Float32Array(dims * from);
  for (const [at, random] of randoms.entries())
    axes.set(gaussianProjection(random, from, width).axes, at * width * from);
  return { dims, axes };
}

/** Groups the points that k-means keeps together in every one of the generators' subspaces. */
export async function consensus(
  engine: Engine,
  points: PointSet,
  randoms: readonly Random[],
  subspaces: Subspaces,
  { k, ...settings }: KMeansSettings & { readonly k: number },
): Promise<Partition> {
  const { count } = points;
  const most = subspaces.columns.length - Number(subspaces.projection === 'features');
  const dims = Math.max(1, Math.min(subspaces.features, most));
  const size = Math.max(1, Math.floor(BATCH_WORDS / (count * dims)));
  let groups: Int32Array = new Int32Array(count);
  for (let first = 0; first < randoms.length; first += size) {
    const batch = randoms.slice(first, first + size);
    const gathered = await projectPoints(engine, points, drawSubspaces(batch, points.dims, dims, subspaces));
    const runs = batch.map((random, at) => ({ k, random, firstColumn: at * dims }));
    const fits = await fitKMeansBatch(engine, gathered, runs, {
      ...settings,
      dims,
      seeding: 'greedy',
      empty: 'stay',
    });
    const labelings = [groups, ...fits.map(({ labels }) => labels)];
    const signatures = new Uint32Array(count * labelings.length);
    labelings.forEach((labels, at) => {
      for (let row = 0; row < count; row++) signatures[row * labelings.length + at] = labels[row];
    });
    groups = firstEqualRows(signatures, labelings.length);
  }
  return numberGroups(groups);
}
