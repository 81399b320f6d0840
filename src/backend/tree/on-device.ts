import source from '../../../shaders/tree/tree.wgsl?kernels';
import type { Column } from '../columns/column.ts';
import { prefixSums } from '../columns/fold.ts';
import { sortWords } from '../columns/sort.ts';
import { defineSteps } from '../columns/step.ts';
import { type Engine, tidied } from '../engine.ts';
import { BLOCK, blockCount, leafSpan, nodeQuads } from './layout.ts';
import { summarize } from './summaries.ts';

const steps = defineSteps(source);

/** With more columns there are too many lists to split, and a search dwarfs the host's build. */
const MOST_DIMS = 4;
const WORD_BITS = 32;
/** A subtree of more runs than this finds their offsets by prefix sums. */
const MOST_RUNS_ADDED = 16;

function listRoom(count: number): number {
  return WORD_BITS * Math.ceil(count / WORD_BITS);
}

/** Whether the lists, and the nodes, each fit one binding. */
export function suitsDeviceTree(engine: Engine, count: number, dims: number): boolean {
  const nodeWords = 2 * leafSpan(count) * 8 * nodeQuads(dims);
  return dims <= MOST_DIMS && engine.fitsTable(Math.max(dims * listRoom(count), nodeWords));
}

/** The nodes that the host would build for the points times 2^power, and the row at each position. */
export const buildTreeOnDevice = tidied(async (engine, points: Column<Float32Array>, power: number) => {
  const { count, width: dims } = points;
  const stride = listRoom(count);
  const keys = engine.reserve(Uint32Array, count);
  const nodes = engine.zeros(Uint32Array, 2 * leafSpan(count), 8 * nodeQuads(dims));
  const pivots = engine.reserve(Uint32Array, blockCount(count), 3);
  const shared = { points, keys, nodes, pivots, count, dims, power, stride };
  let [lists, nextLists] = [0, 1].map(() => engine.reserve(Uint32Array, dims * stride));

  for (let axis = 0; axis < dims; axis++) {
    await engine.tidy(async (engine) => {
      await steps.keyByAxis(engine, count, { ...shared, axis });
      const { order } = await sortWords(engine, keys);
      await steps.startList(engine, count, { order, nextLists: lists, axis, stride });
    });
  }
  for (let leaves = leafSpan(count); ; leaves /= 2) {
    const runBits = Math.min(WORD_BITS, leaves * BLOCK);
    const level = { ...shared, lists, nextLists, leaves, runBits };
    await steps.describeNodes(engine, Math.ceil(count / (leaves * BLOCK)), level, 16 * dims);
    if (leaves === 1) break;
    await engine.tidy(async (engine) => {
      const runs = (dims * stride) / runBits;
      const [sides, rightCounts] = [0, 1].map(() => engine.reserve(Uint32Array, runs));
      await steps.markSides(engine, runs, { ...level, sides, rightCounts }, 4 * runBits);
      const hasPrefixSums = leaves * BLOCK > MOST_RUNS_ADDED * runBits;
      const rightsBefore = hasPrefixSums ? (await prefixSums(engine, rightCounts)).sums : rightCounts;
      await steps.splitLists(engine, runs, { ...level, sides, rightsBefore, hasPrefixSums }, 2 * runBits);
    });
    [lists, nextLists] = [nextLists, lists];
  }
  await steps.takeFirstList(engine, count, { lists, keys });
  const lowestRows = await summarize(engine, keys, [['least', 0]]);
  await steps.noteLowestRows(engine, nodes.count, { nodes, lowestRows, dims });
  return { rows: keys, nodes };
});
