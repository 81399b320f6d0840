import source from '../../../shaders/columns/components.wgsl?steps';
import { type Engine, tidied } from '../engine.ts';
import { type Column, NONE } from './column.ts';
import { prefixSums } from './fold.ts';
import { filled, numbered } from './move.ts';
import { defineSteps } from './step.ts';

const { linkEdges, findRoots, findFirstRows, flagFirstRows, labelByFirstRow, countMembers } =
  defineSteps(source);

export interface Labeling {
  /** From 0, or −1 for noise. */
  readonly labels: Column<Int32Array>;
  /** One word. */
  readonly clusterCount: Column<Uint32Array>;
}

/** For each row, the lowest row of its component. A row has an edge to each of its `ends` that `isEdge` flags. */
export const connectedRoots = tidied(async (engine, ends: Column, isEdge: Column) => {
  const { count, width } = ends;
  const table = await numbered(engine, count);
  const roots = engine.reserve(Uint32Array, count);
  await linkEdges(engine, count, { ends, isEdge, table, width }, 32 * width);
  await findRoots(engine, count, { table, roots });
  return roots;
});

/**
 * Numbers groups in order of their first row in `founders`, where only some rows may have theirs. A group
 * is below `bound`; NONE is noise.
 */
export const labelGroups = tidied(
  async (
    engine,
    groups: Column,
    founders: Column = groups,
    bound: number = groups.count,
  ): Promise<Labeling> => {
    const { count } = groups;
    const firsts = await filled(engine, Uint32Array, bound, NONE);
    const flags = engine.reserve(Uint32Array, count);
    const labels = engine.reserve(Int32Array, count);
    await findFirstRows(engine, count, { groups: founders, firsts });
    await flagFirstRows(engine, count, { groups: founders, firsts, flags });
    const { sums: numbers, total } = await prefixSums(engine, flags);
    await labelByFirstRow(engine, count, { groups, firsts, numbers, labels });
    return { labels, clusterCount: total };
  },
);

/** How often each word below `bound` occurs. NONE is passed over. */
export async function countEach(engine: Engine, groups: Column, bound: number): Promise<Column<Uint32Array>> {
  const sizes = engine.zeros(Uint32Array, bound);
  await countMembers(engine, groups.count, { groups, sizes, width: groups.width }, 16 * groups.width);
  return sizes;
}
