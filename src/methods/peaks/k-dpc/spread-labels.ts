import type { Engine } from '../../../backend/engine.ts';
import type { Neighbors } from '../../../backend/passes/neighbors/lists.ts';
import { firstCopies } from '../../../data/copies.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { connectedComponents, type Graph } from '../../../math/graph.ts';
import type { Partition } from '../../../math/labels.ts';
import { indicesWhere } from '../../../math/order.ts';
import { ballot, gaussianVote, type VoteWeight } from '../../../models/neighbor-votes.ts';
import { reverseNeighbors } from '../../../stages/graph/neighbor-graph.ts';
import type { SpanningTree } from '../../../stages/trees/spanning-tree.ts';

/** Gives the lightest edges that join the given components; −1 is a point alone. */
type Spanner = (components: Int32Array) => Promise<SpanningTree>;

const LEAST_DISTANCE = 1e-6;
const logarithmicVote: VoteWeight = (distance) => Math.log1p(1 / Math.max(distance, LEAST_DISTANCE));

/** Labels each centre and its neighbours. A neighbour of several goes to the nearest. */
function seed({ count, indices, distances }: Neighbors, centers: Int32Array, labels: Int32Array): void {
  const nearest = new Float32Array(labels.length).fill(Infinity);
  centers.forEach((center, label) => {
    labels[center] = label;
    nearest[center] = -1;
    for (let at = center * count; at < (center + 1) * count; at++) {
      if (distances[at] >= nearest[indices[at]]) continue;
      nearest[indices[at]] = distances[at];
      labels[indices[at]] = label;
    }
  });
}

/** Rounds that each read only the labels of the one before, and visit only the points next to a new label. */
async function voteInRounds(
  engine: Engine,
  { starts, targets }: Graph,
  labels: Int32Array,
  vote: (row: number) => number,
  eligible?: Uint8Array,
): Promise<void> {
  const open = Uint8Array.from(labels, (label, row) => (label < 0 ? (eligible?.[row] ?? 1) : 0));
  let frontier = Array.from(indicesWhere(labels.length, (row) => labels[row] >= 0));
  for (let done = 0; frontier.length > 0; done += frontier.length) {
    const reached: number[] = [];
    for (const row of frontier) {
      for (let edge = starts[row]; edge < starts[row + 1]; edge++) {
        if (open[targets[edge]]) reached.push(targets[edge]);
        open[targets[edge]] = 0;
      }
    }
    for (const [at, label] of reached.map(vote).entries()) labels[reached[at]] = label;
    frontier = reached;
    await engine.tick(done / labels.length);
  }
}

/** Grows a minimum spanning forest from the labelled points. Each of its trees holds one of them. */
async function attachRest(labels: Int32Array, span: Spanner): Promise<void> {
  if (!labels.includes(-1)) return;
  const components = labels.map((label) => Math.min(label, 0));
  const { from, to } = await span(components);
  const trees = connectedComponents(labels.length, (add) => {
    for (let edge = 0; edge < from.length; edge++) add(from[edge], to[edge], 1);
  });
  const labelOf = new Int32Array(trees.clusterCount);
  for (let row = 0; row < labels.length; row++)
    if (labels[row] >= 0) labelOf[trees.labels[row]] = labels[row];
  for (let row = 0; row < labels.length; row++) labels[row] = labelOf[trees.labels[row]];
}

/** Spreads the centres' labels over the neighbour graph. `step` is the phase, 1 to 4, that reached each point. */
export async function spreadLabels(
  engine: Engine,
  points: PointSet,
  neighbors: Neighbors,
  centers: Int32Array,
  core: Uint8Array,
  span: Spanner,
): Promise<Partition & { readonly step: Uint8Array }> {
  const labels = new Int32Array(points.count).fill(-1);
  const partition = { labels, clusterCount: centers.length };
  const reverse = reverseNeighbors(neighbors, points.count);
  const phases = [
    () => seed(neighbors, centers, labels),
    () => voteInRounds(engine, reverse, labels, ballot(neighbors, partition, logarithmicVote), core),
    () => voteInRounds(engine, reverse, labels, ballot(neighbors, partition, gaussianVote)),
    () => attachRest(labels, span),
  ];
  const step = new Uint8Array(points.count);
  for (const [index, phase] of phases.entries()) {
    await engine.stage('phase', 1 / phases.length, phase);
    for (let row = 0; row < labels.length; row++) if (labels[row] >= 0) step[row] ||= index + 1;
  }
  // A list can end between two copies of a point. All follow the first, or the one that is a centre.
  const first = firstCopies(points);
  for (const center of centers) labels[first[center]] = labels[center];
  for (let row = 0; row < labels.length; row++) labels[row] = labels[first[row]];
  return { ...partition, step };
}
