import { readColumn } from '../../backend/columns/read.ts';
import { tidied } from '../../backend/engine.ts';
import { followParents } from '../../backend/passes/peak-labels.ts';
import { MassifError, optionError } from '../../data/errors.ts';
import { isNumberList } from '../../data/rows.ts';
import { kOption } from '../../define/common-options.ts';
import { custom, type Resolved } from '../../define/options.ts';
import { indicesWhere } from '../../math/order.ts';
import { range } from '../../math/statistics.ts';
import type { Links } from './peak-forest.ts';

/** All that the choice of centres needs. A row that was skipped has a density of NaN. */
export interface DecisionGraph extends Links {
  /** The density at each point; NaN for a row that was skipped. */
  readonly density: Float32Array;
  /** How good a centre each point would be; usually density × delta. */
  readonly score: Float64Array;
}

export interface Thresholds {
  /** The density that a centre must exceed. */
  readonly minDensity?: number;
  /** The distance from any denser point that a centre must exceed. */
  readonly minDelta?: number;
}

function isThresholds(value: unknown): value is Thresholds {
  const entries = Object.entries(value ?? {}).filter(([, limit]) => limit !== undefined);
  const valid = ([name, limit]: [string, unknown]): boolean =>
    (name === 'minDensity' || name === 'minDelta') && typeof limit === 'number' && !Number.isNaN(limit);
  return entries.length > 0 && entries.every(valid);
}

export const centerOptions = {
  k: kOption,
  centers: custom({
    help: 'Instead of k: the rows of the centres, or the density and delta that a centre must exceed',
    expects: 'a list of rows, or { minDensity, minDelta }',
    accepts: (value): value is ArrayLike<number> | Thresholds => isNumberList(value) || isThresholds(value),
  }),
};
export type CenterRule = Partial<Resolved<typeof centerOptions>>;

export function decisionGraph(density: Float32Array, { parent, delta }: Links): DecisionGraph {
  const score = new Float64Array(density.length);
  for (let row = 0; row < score.length; row++) score[row] = density[row] * delta[row];
  return { density, delta, score, parent };
}

/** The root first, then by score, then by rank; but where the density is zero, delta still tells. */
function byScore({ density, delta, score, parent }: DecisionGraph): (a: number, b: number) => number {
  return (a, b) =>
    Number(parent[b] < 0) - Number(parent[a] < 0) ||
    score[b] - score[a] ||
    density[b] - density[a] ||
    delta[b] - delta[a] ||
    a - b;
}

function isRoot({ parent, density }: DecisionGraph, row: number): boolean {
  return parent[row] < 0 && !Number.isNaN(density[row]);
}

/** A copy of a denser point cannot be a centre: no rule could tell their clusters apart. */
function isCandidate(graph: DecisionGraph, row: number): boolean {
  return graph.delta[row] > 0 || isRoot(graph, row);
}

/** The `count` best candidates, best first, without sorting them all. */
function bestCandidates(graph: DecisionGraph, count: number): number[] {
  const compare = byScore(graph);
  let best: number[] = [];
  let floor = -Infinity;
  for (let row = 0; row < graph.score.length; row++) {
    if ((graph.score[row] < floor && graph.parent[row] >= 0) || !isCandidate(graph, row)) continue;
    if (best.push(row) < 2 * count + 64) continue;
    best = best.sort(compare).slice(0, count);
    floor = graph.score[best[count - 1]];
  }
  return best.sort(compare).slice(0, count);
}

/** The most centres that are chosen without a `k`. */
export function mostCenters(pointCount: number): number {
  return Math.min(Math.ceil(Math.sqrt(pointCount)), pointCount - 1);
}

/** The candidates before the steepest fall in score, among the first √n. */
function beforeSteepestFall(graph: DecisionGraph, pointCount?: number): number[] {
  const most = mostCenters(
    pointCount ?? graph.density.reduce((total, value) => total + Number(!Number.isNaN(value)), 0),
  );
  const best = bestCandidates(graph, most + 1);
  const scores = best.map((row) => graph.score[row]);
  let k = 1;
  let steepest = 0;
  for (let size = 2; size <= most && scores[size - 1] > 0; size++) {
    const fall = scores[size - 1] / (scores[size] ?? 0);
    if (fall > steepest) [k, steepest] = [size, fall];
  }
  return best.slice(0, k);
}

export function exceedsThresholds({ density, delta }: DecisionGraph, thresholds: Thresholds): Uint32Array {
  const { minDensity = -Infinity, minDelta = -Infinity } = thresholds;
  return indicesWhere(density.length, (row) => density[row] > minDensity && delta[row] > minDelta);
}

function aboveThresholds(graph: DecisionGraph, thresholds: Thresholds): Uint32Array {
  const { density, delta } = graph;
  const rows = exceedsThresholds(graph, thresholds);
  if (rows.length > 0) return rows;
  const span = (values: Float32Array): string =>
    range(values)
      .map((end) => Number(end.toPrecision(4)))
      .join(' to ');
  const ranges = `density (ρ) runs from ${span(density)}, and delta (δ) from ${span(delta)}`;
  throw new MassifError('NO_CENTERS', `No point exceeds the thresholds in "centers": ${ranges}. Lower them.`);
}

/** Checks a rule against the caller's rows. */
export function checkCenterRule({ k, centers }: CenterRule, isPoint: (row: number) => boolean): void {
  if (k !== undefined && centers !== undefined) throw optionError('centers', 'cannot be given with "k"');
  if (!isNumberList(centers)) return;
  if (centers.length === 0) throw optionError('centers', 'lists no row');
  for (const row of Array.from(centers)) {
    if (!Number.isInteger(row) || !isPoint(row))
      throw optionError('centers', `lists row ${row}, which is not among the points`);
  }
}

/** The given rows as centres, in label order: with the root, and without copies of denser points. */
export function asCenters(graph: DecisionGraph, rows: ArrayLike<number>): Int32Array {
  const roots = indicesWhere(graph.parent.length, (row) => isRoot(graph, row));
  const centers = [...new Set([...roots, ...Array.from(rows)])].filter((row) => isCandidate(graph, row));
  return Int32Array.from(centers.sort(byScore(graph)));
}

/** The rows of the centres, in label order. The root is one under every rule. `pointCount` is for a part of a graph. */
export function chooseCenters(
  graph: DecisionGraph,
  { k, centers }: CenterRule,
  pointCount?: number,
): Int32Array {
  if (centers) return asCenters(graph, isNumberList(centers) ? centers : aboveThresholds(graph, centers));
  return Int32Array.from(k === undefined ? beforeSteepestFall(graph, pointCount) : bestCandidates(graph, k));
}

/** Each point takes the label of the first centre among its ancestors, or −1 if there is none. */
export const labelFromCenters = tidied(async (engine, parent: Int32Array, centers: Int32Array) =>
  readColumn(engine, await followParents(engine, engine.upload(parent), centers)),
);

/** `labelFromCenters` for callers that cannot wait, in one array and one walk of each link. */
export function labelFromCentersOnHost(parent: Int32Array, centers: Int32Array): Int32Array {
  const unknown = -2;
  const labels = new Int32Array(parent.length).fill(unknown);
  centers.forEach((center, label) => {
    labels[center] = label;
  });
  for (let row = 0; row < labels.length; row++) {
    let top = row;
    while (labels[top] === unknown && parent[top] >= 0) top = parent[top];
    const label = Math.max(labels[top], -1);
    for (let at = row; at >= 0 && labels[at] === unknown; at = parent[at]) labels[at] = label;
  }
  return labels;
}
