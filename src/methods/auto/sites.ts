import type { Engine } from '../../backend/engine.ts';
import { treeOrder } from '../../backend/passes/tree-order.ts';
import { distinctPoints, firstCopies, firstEqualRows } from '../../data/copies.ts';
import { optionError } from '../../data/errors.ts';
import { type PointSet, selectRows } from '../../data/point-set.ts';
import { asWords } from '../../math/float.ts';
import { clusterSizes } from '../../math/labels.ts';
import { ranksOf, sequence } from '../../math/order.ts';

/** The points that are clustered, each standing for some rows. */
export interface Sites {
  readonly points: PointSet;
  readonly siteOf: Int32Array;
  /** How many rows each site counts for. */
  readonly masses: Uint32Array;
  /** The first site at the same place. */
  readonly first: Int32Array;
}

/** Fewer places than this have no shape to speak of, so their piles are what there is to find. */
const FEWEST_MERGED = 64;
/** So few sites stay in the cache in any order. */
const CACHED_SITES = 2 ** 15;

function sitesAt(points: PointSet, first: Int32Array, countsRows: boolean): Sites {
  const { points: distinct, places } = distinctPoints(points, first);
  const { count } = distinct;
  return {
    points: distinct,
    siteOf: places.labels,
    masses: countsRows ? clusterSizes(places) : new Uint32Array(count).fill(1),
    first: new Int32Array(sequence(count)),
  };
}

/** Copies become one heavier site: apart, a pile would list only itself and be cut off from its cluster. */
export function distinctSites(points: PointSet): Sites {
  const first = firstCopies(points);
  const merged = sitesAt(points, first, true);
  if (merged.points.count >= FEWEST_MERGED) return merged;
  const siteOf = new Int32Array(sequence(points.count));
  return { points, siteOf, masses: new Uint32Array(points.count).fill(1), first };
}

/** The first point of each occupied voxel. All count alike, which evens out a scanner's uneven sampling. */
export function voxelSites(points: PointSet, size: number): Sites {
  if (points.extent / size >= 2 ** 31)
    throw optionError('voxelSize', `is ${size}, too small for points that reach ${points.extent}`);
  const voxels = new Int32Array(points.data.length);
  for (let at = 0; at < voxels.length; at++) voxels[at] = Math.floor(points.data[at] / size);
  return sitesAt(points, firstEqualRows(asWords(voxels), points.dims), false);
}

/** Renumbers distinct sites so that neighbours in space are neighbours in memory. That halves the host's work. */
export async function inSpatialOrder(engine: Engine, sites: Sites): Promise<Sites> {
  const { points, siteOf, masses, first } = sites;
  const isWorthIt = points.count > CACHED_SITES && first.every((copied, site) => copied === site);
  const order = isWorthIt ? await treeOrder(engine, points) : undefined;
  if (!order) return sites;
  const places = ranksOf(order);
  return {
    points: selectRows(points, order),
    siteOf: siteOf.map((site) => places[site]),
    masses: order.map((site) => masses[site]),
    first,
  };
}
