import { type Frame, toCallerCoordinates } from '../../data/frame.ts';
import type { Input } from '../../define/function.ts';
import { publicTree, type Tree } from '../../hierarchy/tree.ts';
import { dot } from '../../math/matrix.ts';
import { sequence } from '../../math/order.ts';
import { norm, plus } from '../../math/vector.ts';
import { type Hyperplane, type HyperplaneModel, heightAbove } from '../../models/hyperplanes.ts';
import { type Division, divide, leavesAfter, mergesOf, type Proposal, type Rules } from './divide.ts';
import { type Cut, hyperplaneOf, type Leaf, leafOf, separate } from './leaf.ts';

export interface CutProposal<Details> extends Proposal, Cut {
  /** What the method tells of this split in its result. */
  readonly details: Details;
}

export interface HyperplaneRules<Details> extends Pick<Rules<Leaf, CutProposal<Details>>, 'choose'> {
  /** Gets only leaves with at least two distinct points. */
  propose(leaves: readonly Leaf[]): Promise<(CutProposal<Details> | undefined)[]>;
}

interface HyperplaneSplit {
  /** The number in `nodes` of the node that is split. */
  readonly node: number;
  /** The node on the lower side of the plane. */
  readonly below: number;
  /** The node on its upper side. */
  readonly above: number;
  /** A point goes above if normal · point > offset, in the caller's coordinates. */
  readonly normal: number[];
  /** Where the plane lies along `normal`. */
  readonly offset: number;
  /** The fall in the sum of squares. */
  readonly gain: number;
}

export interface HyperplaneTree<Details> {
  /** For each row, its cluster from 0 to clusterCount − 1, or −1 for a skipped row. */
  readonly labels: Int32Array;
  /** The number of clusters. */
  readonly clusterCount: number;
  /** Its leaves are the clusters, so `cut` gives any smaller number of them. */
  readonly tree: Tree;
  /** As `tree` numbers them: the clusters, then the nodes that were split, the root last. */
  readonly nodes: {
    /** Its points. */
    size: number;
    /** Their mean. */
    center: number[];
    /** The sum of their squared distances from it. */
    scatter: number;
  }[];
  /** In the order in which they were made. */
  readonly splits: (HyperplaneSplit & Details)[];
  /** What `predict` needs to label new points, and what `saveModel` stores. */
  readonly model: HyperplaneModel;
}

function inCallerCoordinates(
  { shift, spread, origin }: Frame,
  plane: Hyperplane,
): { normal: number[]; offset: number } {
  const normal = Array.from(plane.normal, (entry, column) => entry / spread[column]);
  return { normal, offset: plane.offset + dot(plane.normal, origin) + dot(normal, shift) };
}

/** Divides all points by hyperplanes. */
export function divideByHyperplanes<Details>(
  { engine, points }: Input,
  { propose, choose }: HyperplaneRules<Details>,
  k?: number,
): Promise<Division<Leaf, CutProposal<Details>>> {
  const rules: Rules<Leaf, CutProposal<Details>> = {
    async propose(leaves) {
      const proposals = await propose(leaves.filter(({ radius }) => radius > 0));
      let next = 0;
      return leaves.map(({ radius }) => (radius > 0 ? proposals[next++] : undefined));
    },
    separate,
    choose,
    lookAhead: true,
  };
  // The number of passes is not known, so progress goes by the splits alone.
  return engine.stage(
    'divide',
    1,
    () => divide(engine, leafOf(points, sequence(points.count)), rules, k),
    Infinity,
  );
}

/** A division as a method's result. Clusters are numbered by their first row, or with `byAge` oldest first. */
export function describeDivision<Details>(
  input: Input,
  division: Division<Leaf, CutProposal<Details>>,
  byAge = false,
): HyperplaneTree<Details> {
  const { points, frame } = input;
  const leaves = leavesAfter(division);
  if (!byAge) leaves.sort((a, b) => division.nodes[a].firstRow - division.nodes[b].firstRow);
  const labels = new Int32Array(points.count);
  for (const [label, node] of leaves.entries())
    for (const row of division.nodes[node].rows) labels[row] = label;
  const { merges, numbers } = mergesOf(division, leaves, ({ scatter }) => scatter);
  const nodes: HyperplaneTree<Details>['nodes'] = new Array(numbers.length);
  for (const [node, { rows, mean, scatter }] of division.nodes.entries())
    nodes[numbers[node]] = { size: rows.length, center: toCallerCoordinates(frame, mean)[0], scatter };
  const planes = division.splits.map(({ node, proposal }, split) => ({
    ...hyperplaneOf(division.nodes[node], proposal),
    below: numbers[2 * split + 1],
    above: numbers[2 * split + 2],
  }));
  const splits = division.splits.map(({ node, proposal }, split) => {
    const [below, above] = division.nodes.slice(2 * split + 1, 2 * split + 3);
    const weight = (below.rows.length * above.rows.length) / division.nodes[node].rows.length;
    return {
      node: numbers[node],
      ...planes[split],
      ...inCallerCoordinates(frame, planes[split]),
      gain: weight * norm(plus(below.mean, -1, above.mean)) ** 2,
      ...proposal.details,
    };
  });
  const clusterCount = leaves.length;
  const model = { kind: 'hyperplanes', frame, clusterCount, planes: planes.reverse() } as const;
  return { labels, clusterCount, tree: publicTree(input, merges, labels), nodes, splits, model };
}

/** Each point's signed distance from the first hyperplane; zeros if there is none. */
export function rootProjection({ points }: Input, { planes }: HyperplaneModel): Float64Array {
  const root = planes.at(-1);
  const heights = new Float64Array(points.count);
  if (root) for (let row = 0; row < points.count; row++) heights[row] = heightAbove(root, points, row);
  return heights;
}
