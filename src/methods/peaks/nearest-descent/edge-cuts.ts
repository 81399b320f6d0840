import { MassifError, optionError } from '../../../data/errors.ts';
import { isNumberList } from '../../../data/rows.ts';
import { custom } from '../../../define/options.ts';
import { mergesOfEdges } from '../../../hierarchy/tree.ts';
import { descendingOrder, indicesWhere } from '../../../math/order.ts';
import { range } from '../../../math/statistics.ts';
import type { DecisionGraph } from '../../../stages/peaks/centers.ts';

export interface EdgeLimits {
  /** The least length of an edge that is cut. */
  readonly minLength?: number;
  /** The least density of a row whose edge is cut. */
  readonly minDensity?: number;
}
type ManualCut = ArrayLike<number> | EdgeLimits;

/** The estimate of k looks at this many edges, and damps the ratios of small counts by this much. */
const COMPARED_EDGES = 100;
const DAMPING = 10;

function isEdgeLimits(value: unknown): value is EdgeLimits {
  const entries = Object.entries(value ?? {}).filter(([, limit]) => limit !== undefined);
  const valid = ([name, limit]: [string, unknown]): boolean =>
    (name === 'minLength' || name === 'minDensity') && typeof limit === 'number' && !Number.isNaN(limit);
  return entries.length > 0 && entries.every(valid);
}

export const cutOption = custom({
  help: 'Instead of k: the rows whose edges are cut, or the least length and density of such an edge',
  expects: 'a list of rows, or { minLength, minDensity }',
  accepts: (value): value is ManualCut => isNumberList(value) || isEdgeLimits(value),
});

function listedPoints(rows: ArrayLike<number>, kept: Uint32Array): Uint32Array {
  const missing = new Set(Array.from(rows));
  const points = indicesWhere(kept.length, (point) => missing.delete(kept[point]));
  const [row] = missing;
  if (row !== undefined) throw optionError('cut', `lists row ${row}, which is not among the points`);
  return points;
}

function withinLimits({ density, delta }: DecisionGraph, limits: EdgeLimits): Uint32Array {
  const { minLength = -Infinity, minDensity = -Infinity } = limits;
  const points = indicesWhere(delta.length, (row) => delta[row] >= minLength && density[row] >= minDensity);
  if (points.length > 0) return points;
  const [densities, lengths] = [density, delta].map((values) =>
    range(values)
      .map((end) => Number(end.toPrecision(4)))
      .join(' to '),
  );
  const ranges = `density (ρ) runs from ${densities}, and length (δ) from ${lengths}`;
  throw new MassifError('NO_CENTERS', `No edge reaches the limits in "cut": ${ranges}. Lower them.`);
}

/** Checks a cut against the caller's rows at once, and gives its points once there is a graph. */
export function manualCut(cut: ManualCut, kept: Uint32Array): (graph: DecisionGraph) => Uint32Array {
  if (!isNumberList(cut)) return (graph) => withinLimits(graph, cut);
  const points = listedPoints(cut, kept);
  return () => points;
}

/** One cluster more than there are edges before the steepest fall in kappa. */
export function estimateK(kappa: Float64Array): number {
  const heaviest = Array.from(descendingOrder(kappa).subarray(0, COMPARED_EDGES), (row) => kappa[row]);
  const falls = heaviest.slice(1).map((next, edge) => (heaviest[edge] + DAMPING) / (next + DAMPING));
  return 2 + falls.indexOf(range(falls)[1]);
}

/** The edges as merges, in the reverse of the order in which `chooseCenters` would cut them. */
export function mergesByWeight({ density, parent, score }: DecisionGraph): Float64Array {
  const heaviestFirst = descendingOrder(score, descendingOrder(density));
  const from = new Int32Array(heaviestFirst.filter((row) => parent[row] >= 0)).reverse();
  const distances = new Float64Array(from).map((row) => score[row]);
  return mergesOfEdges({ from, to: from.map((row) => parent[row]), distances });
}
