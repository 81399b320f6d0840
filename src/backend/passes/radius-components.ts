import sets from '../../../shaders/columns/sets.wgsl?raw';
import source from '../../../shaders/radius-components/cells.wgsl?steps';
import wgsl from '../../../shaders/radius-components/radius-components.wgsl?raw';
import wasm from '../../../wasm/radius-components.ts?wasm';
import { floatToBits } from '../../math/float.ts';
import type { Column } from '../columns/column.ts';
import { type Labeling, labelGroups } from '../columns/components.ts';
import { select } from '../columns/fold.ts';
import { numbered } from '../columns/move.ts';
import { defineSteps } from '../columns/step.ts';
import { type Engine, tidied } from '../engine.ts';
import { planSearch, type Search } from '../search/plan.ts';
import { runSearch, search } from '../search/search.ts';
import { BLOCK, blockCount, leafSpan } from '../tree/layout.ts';
import type { PointIndex } from '../tree/point-index.ts';
import { summing } from './kernel-sum.ts';

const steps = defineSteps(source);

export interface MemberLabeling extends Labeling {
  /** 1 for each row that links. */
  readonly isMember: Column<Uint32Array>;
}

/** Smaller subtrees are visited faster than their marks are looked up. */
const LEAST_WHOLE = 4 * BLOCK;
/** A shared walk is a third faster on lavapipe, but takes seconds more to compile. */
const LEAST_FOR_SHARED_WALKS = 2 ** 18;
/** Ten weights of 0.1 must reach 1, in whatever order their f32 values are added. */
const WEIGHT_ROUNDING = 2 ** -20;
/** A cell's diagonal is rounded otherwise than a pair's key is. */
const CELL_MARGIN = 1 - 2 ** -16;

async function findCells(
  engine: Engine,
  { points, keys, nodes }: PointIndex,
  radius: number,
): Promise<Column> {
  const { count, dims } = points;
  const cells = engine.zeros(Uint32Array, blockCount(count));
  const widestKey = CELL_MARGIN * keys.limit(radius, true);
  const values = { nodes, cells, count, dims, widestKey, fold: keys.fold, leafSpan: leafSpan(count) };
  if (nodes) await steps.findCells(engine, cells.count, values, 16 * dims);
  return cells;
}

/** In tree order: the position of each point that has `minPoints` points, or that much weight, within the radius; else NONE. */
export const findMembers = tidied(
  async (engine, index: PointIndex, radius: number, minPoints: number, weights?: Float64Array) => {
    const { count } = index.points;
    if (!weights && minPoints === 1) return numbered(engine, count);
    const members = engine.reserve(Uint32Array, count);
    let some: Column | undefined;
    if (index.nodes && !weights) {
      const values = {
        members,
        mustCount: engine.reserve(Uint32Array, count),
        minPoints: Math.min(minPoints, count + 1),
      };
      await steps.takeFullCells(engine, count, { ...values, cells: await findCells(engine, index, radius) });
      some = await select(engine, values.mustCount);
    }
    const job = summing(index.keys, count, {
      kernel: 'within',
      radius,
      weights,
      enough: weights ? minPoints : minPoints - 1,
    });
    const sums = await search(engine, index, job, Float32Array, some);
    const needed = weights ? minPoints - Math.min(0.5, minPoints * WEIGHT_ROUNDING) : minPoints;
    await steps.takeCounted(engine, sums.count, {
      members,
      sums,
      rows: index.rows,
      askers: some ?? (await numbered(engine, count)),
      isWeighted: Boolean(weights),
      weights: job.weights ? engine.upload(job.weights) : sums,
      needed: Math.min(needed / job.weightUnit, 2 ** 100),
    });
    return members;
  },
);

/**
 * The components of the members, two of which are linked if at most `radius` apart, numbered by their first
 * member's row. Any other point takes the label of its nearest member within the radius, or −1. No
 * neighbourhood is stored. `members` is as `findMembers` gives it; the result is in row order.
 */
export const radiusComponents = tidied(
  async (engine, index: PointIndex, radius: number, members: Column): Promise<MemberLabeling> => {
    const { count } = index.points;
    const leaves = blockCount(count);
    const marks = leaves * BLOCK;
    const settings = {
      lastKey: floatToBits(index.keys.limit(radius, true)) - 1,
      marks,
      leastWhole: LEAST_WHOLE,
    };
    const sharesWalks = count >= LEAST_FOR_SHARED_WALKS || engine.tuning.shape !== undefined;
    // The sets are of positions, not rows: neighbours in space are then neighbours in memory.
    const table = await numbered(engine, count, marks + 2 * leaves);
    const job: Search = {
      keep: { label: 'radiusComponents', pieces: [sets], wgsl, wasm, settings, sharesWalks },
      given: [members],
      tags: [members],
      summaries: [['least', members]],
      table,
      stateWords: 2,
    };
    const plan = await planSearch(engine, index, job, undefined);
    const [founders, groups, isMember] = [0, 1, 2].map(() => engine.reserve(Uint32Array, count));
    const nearest = engine.reserve(Uint32Array, count, 2);
    const values = { table, members, nearest, founders, groups, isMember, count, marks, rows: index.rows };
    const joinMarked = (lowest: Column): Promise<void> =>
      steps.joinMarked(engine, leaves, { ...values, lowest, leafSpan: leafSpan(count) }, 128);
    if (plan.summaries) {
      await steps.markCells(engine, leaves, { ...values, cells: await findCells(engine, index, radius) });
      await joinMarked(plan.summaries);
    }
    await runSearch(engine, plan, nearest);
    if (plan.summaries) await joinMarked(plan.summaries);
    await steps.groupMembers(engine, count, values, 24);
    await steps.groupOthers(engine, count, values);
    return { ...(await labelGroups(engine, groups, founders)), isMember };
  },
);
