import type { AnyPoints } from '../../backend/columns/points.ts';
import type { Engine } from '../../backend/engine.ts';
import type { NeighborPairs, Neighbors } from '../../backend/passes/neighbors/lists.ts';
import { findNeighbors, neighborPairs } from '../../backend/passes/neighbors/neighbors.ts';
import { MAX_TREE_DIMS } from '../../backend/tree/layout.ts';
import { suitsTree } from '../../data/metric.ts';
import type { PointSet, PointShape } from '../../data/point-set.ts';
import { flag } from '../../define/options.ts';
// Not on demand: a dynamic import would save 4 kB, and break the builds of workers in some bundlers.
import { approximateNeighbors, approximatePairs } from '../approximate/search.ts';

export const approximateOption = flag(
  'Finds at least 95 % of the nearest neighbours, not all, where that is faster: for many points in many columns',
);

export interface SearchOptions {
  readonly approximate?: boolean;
  readonly seed: number;
}

export interface NeighborLists extends Neighbors {
  /** The share of the true neighbours that a sample of rows have in their lists; 1 after an exact search. */
  readonly recall: number;
}

const LEAST_POINTS = 5000;
/** The descent's work on each point grows with the length of its list. */
const LEAST_POINTS_A_NEIGHBOR = 250;

/** Whether the approximate search should beat the exact one. */
function worthApproximating({ count, dims, metric }: PointShape, neighbors = 0): boolean {
  const least = Math.max(LEAST_POINTS, LEAST_POINTS_A_NEIGHBOR * neighbors);
  return suitsTree(metric) && dims > MAX_TREE_DIMS && count >= least;
}

/** Whether `neighborLists` will search approximately, so that a method's later steps can follow suit. */
export function approximates(points: PointShape, count: number, { approximate }: SearchOptions): boolean {
  return Boolean(approximate) && count > 0 && worthApproximating(points, count);
}

/**
 * `count` neighbours of every point, fewer than there are points. Approximate lists are full, nearest
 * first and without repeats, and their distances are true; but they may miss a nearer point.
 */
export async function neighborLists(
  engine: Engine,
  points: PointSet,
  count: number,
  options: SearchOptions,
): Promise<NeighborLists> {
  if (!approximates(points, count, options))
    return { ...(await findNeighbors(engine, points, count)), recall: 1 };
  return approximateNeighbors(engine, points, count, options.seed);
}

/** As `neighborLists`, but they stay on the backend. */
export async function listedPairs(
  engine: Engine,
  points: AnyPoints,
  count: number,
  options: SearchOptions,
): Promise<NeighborPairs & { readonly recall: number }> {
  if (approximates(points, count, options)) return approximatePairs(engine, points, count, options.seed);
  return { ...(await neighborPairs(engine, points, count)), recall: 1 };
}
