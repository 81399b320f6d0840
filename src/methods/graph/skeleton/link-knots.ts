import type { Engine } from '../../../backend/engine.ts';
import { type PointSet, pairDistance } from '../../../data/point-set.ts';
import { MERGE_WIDTH } from '../../../hierarchy/tree.ts';
import { range } from '../../../math/statistics.ts';
import { condensedIndex, condensedMatrix, linkMatrix } from '../../../stages/trees/linkage-matrix.ts';
import type { KnotEdges } from './edges.ts';

export interface KnotTree {
  /** A merge's height is the greatest weight less the similarity of its two groups. */
  readonly merges: Float64Array;
  /** The groups that are left when no edge joins any two. */
  readonly partCount: number;
}

/** Their matrix takes 550 MiB. */
export const MAX_KNOTS = 12_000;
/** An edge lighter than this share of the heaviest counts as missing. */
const LEAST_SHARE = 1e-150;
/** Any distance times this vanishes beside an edge, so it orders only the groups that no edge joins. */
const TIE_BREAK = 1e-230;

/** Merges the most similar groups of knots first, and then the nearest. Knots with no edge have similarity 0. */
export async function linkKnots(
  engine: Engine,
  knots: PointSet,
  { from, to }: Pick<KnotEdges, 'from' | 'to'>,
  weights: Float64Array,
  linkage: 'average' | 'single',
): Promise<KnotTree> {
  const heaviest = Math.max(0, range(weights)[1]);
  const matrix = condensedMatrix(knots.count, (low, high) => TIE_BREAK * pairDistance(knots, low, high));
  weights.forEach((weight, edge) => {
    if (weight > LEAST_SHARE * heaviest)
      matrix[condensedIndex(knots.count, from[edge], to[edge])] = -weight / heaviest;
  });
  const merges = await linkMatrix(engine, knots.count, matrix, linkage);
  let partCount = 1;
  for (let at = 2; at < merges.length; at += MERGE_WIDTH) {
    partCount += Number(merges[at] >= 0);
    merges[at] = heaviest * (1 + merges[at]);
  }
  return { merges, partCount };
}
