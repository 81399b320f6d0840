// A dendrogram by recursive contraction of its tree, after P. Sao, A. Prokopenko and D. Lebrun-Grandié,
// "PANDORA: a parallel dendrogram construction algorithm for single linkage clustering on GPU", 2024.
// It has kernels only: `mergesOfEdges` is its twin, and does less work on a CPU.

import source from '../../../../shaders/hierarchy/dendrogram.wgsl?kernels';
import { type Column, NONE } from '../../columns/column.ts';
import { prefixSums } from '../../columns/fold.ts';
import { filled, gather } from '../../columns/move.ts';
import { sortWords } from '../../columns/sort.ts';
import { defineSteps } from '../../columns/step.ts';
import { type Engine, tidied } from '../../engine.ts';
import { jumpToRoots } from '../forest-roots.ts';

const steps = defineSteps(source);

/** A merge in a linkage matrix is four 64-bit floats. */
export const MERGE_WORDS = 8;

/** A spanning tree, lightest edge first. */
export interface RankedEdges {
  readonly from: Column<Int32Array>;
  readonly to: Column<Int32Array>;
  readonly distances: Column<Float32Array>;
}

/** Nodes are numbered as in a `Tree`. All but `parents` have a row for each merge. */
export interface Dendrogram {
  /** For each node the merge that takes it, and NONE for the root. */
  readonly parents: Column<Uint32Array>;
  /** The lower and the higher of its two nodes. */
  readonly lows: Column<Uint32Array>;
  readonly highs: Column<Uint32Array>;
  readonly heights: Column<Float32Array>;
  readonly sizes: Column<Uint32Array>;
}

interface Level {
  readonly level: number;
  /** The most vertices that it can have. */
  readonly room: number;
  readonly levelStart: number;
  readonly nextStart: number;
}

/** Every vertex joins another, so a level has at most half of the one before. The last vertex needs no level. */
function levelsFor(pointCount: number): Level[] {
  const levels: Level[] = [];
  for (let room = pointCount, levelStart = 0; room > 1; levelStart += room, room >>= 1)
    levels.push({ level: levels.length, room, levelStart, nextStart: levelStart + room });
  return levels;
}

/**
 * Contracts every vertex along its lightest edge until one is left, and gives each edge its chain: a path
 * of the dendrogram that belongs to a vertex, and ends below that vertex's lightest edge.
 */
const findChains = tidied(async (engine, { from, to }: RankedEdges, levels: readonly Level[]) => {
  const vertexCount = 2 * levels[0].room;
  const lightest = await filled(engine, Uint32Array, vertexCount, NONE);
  const chains = engine.reserve(Uint32Array, from.count);
  const holders = engine.reserve(Uint32Array, vertexCount);
  const shared = { lightest, chains, holders, handedOn: engine.zeros(Uint32Array, 2 * levels.length) };
  let edges = engine.reserve(Uint32Array, from.count, 3);
  await steps.startContraction(engine, from.count, { ones: from, others: to, edges, lightest });
  for (const level of levels) {
    const links = engine.zeros(Uint32Array, level.room);
    const nextEdges = engine.zeros(Uint32Array, level.room >> 1, 3);
    const values = { ...shared, ...level, edges, nextEdges, links };
    await steps.hookVertices(engine, edges.count, values);
    await jumpToRoots(engine, links);
    await steps.contractEdges(engine, edges.count, values, 24);
    edges = nextEdges;
  }
  await steps.climbToChain(engine, from.count, shared);
  return { lightest, chains };
});

/** There must be an edge, and a table must hold two words for each point. */
export const dendrogram = tidied(async (engine, edges: RankedEdges): Promise<Dendrogram> => {
  const { count } = edges.from;
  const pointCount = count + 1;
  const levels = levelsFor(pointCount);
  const { lightest, chains } = await findChains(engine, edges, levels);
  const weights = engine.zeros(Uint32Array, count);
  const totals = engine.zeros(Uint32Array, lightest.count);
  for (const level of levels)
    await steps.addUpChains(engine, level.room, { ...level, lightest, chains, weights, totals });

  // Within a chain each edge is the parent of the one before, so sizes are running sums of the weights.
  const { keys, order } = await sortWords(engine, chains);
  const { sums } = await prefixSums(engine, await gather(engine, weights, order));
  const tree = {
    parents: engine.reserve(Uint32Array, pointCount + count),
    lows: await filled(engine, Uint32Array, count, NONE),
    highs: engine.zeros(Uint32Array, count),
    heights: edges.distances,
    sizes: engine.reserve(Uint32Array, count),
  };
  // The totals are spent, and their room is used again.
  const values = { ...tree, keys, order, sums, weights, lightest, bases: totals, pointCount };
  await steps.markChainStarts(engine, count, values);
  await steps.followChains(engine, count, values, 16);
  await steps.reportToParents(engine, 2 * count, values);
  return tree;
});

/** The words of a `Tree`'s merges. The device writes them as 64-bit floats, which spares the host a copy. */
export async function linkageMatrix(engine: Engine, tree: Dendrogram): Promise<Column<Uint32Array>> {
  const matrix = engine.reserve(Uint32Array, tree.sizes.count, MERGE_WORDS);
  await steps.writeLinkageMatrix(engine, matrix.count, { ...tree, matrix }, 12);
  return matrix;
}
