import source from '../../../shaders/point-density.wgsl?steps';
import type { PointShape } from '../../data/point-set.ts';
import { NONE } from '../columns/column.ts';
import { reduce } from '../columns/fold.ts';
import { filled, scatter } from '../columns/move.ts';
import type { AnyPoints } from '../columns/points.ts';
import { defineSteps } from '../columns/step.ts';
import { tidied } from '../engine.ts';
import { Keys } from '../keys.ts';
import { indexBoth } from '../search/by-rows.ts';
import { search } from '../search/search.ts';
import { type KernelSum, summing } from './kernel-sum.ts';
import type { NeighborPairs } from './neighbors/lists.ts';

const steps = defineSteps(source);

/** The power of two that the points' extent is lifted to. */
const LIFTED_EXTENT = 60;

/** For each row, the inverse of its mean distance to its neighbours. */
export const inverseMeanDistances = tidied(
  async (engine, { count, extent }: PointShape, lists: NeighborPairs) => {
    const density = engine.reserve(Float32Array, count);
    const lift = LIFTED_EXTENT - Math.ceil(Math.log2(extent || 1));
    const values = {
      pairs: lists.pairs,
      rows: lists.owners,
      width: lists.count,
      ...lists.scale,
      density,
      count,
      lift,
    };
    await steps.averageDistances(engine, count, values, 8 + 4 * lists.count);
    // Summed in row order, so that no bit depends on the tree.
    await steps.invertDistances(engine, count, { ...values, total: await reduce(engine, density, 'sum') });
    return density;
  },
);

/** For each row, a kernel sum in which duplicates tie exactly, although each adds its terms in another order. */
export const tiedSums = tidied(
  async (engine, points: AnyPoints, kernel: KernelSum['kernel'], radius: number) => {
    const { count, dims } = points;
    const job = summing(new Keys(points), count, { kernel, radius });
    const [index] = await indexBoth(engine, job.keep, points, undefined);
    const { rows, blocks } = index;
    const sums = await scatter(engine, await search(engine, index, job, Float32Array), rows);
    if (kernel === 'closer') return sums;
    const room = 2 ** Math.ceil(Math.log2(1.5 * count));
    const values = {
      occupants: await filled(engine, Uint32Array, room, NONE),
      lowestRows: await filled(engine, Uint32Array, room, NONE),
      slots: engine.reserve(Uint32Array, count),
      density: engine.reserve(Float32Array, count),
    };
    await steps.findCopies(
      engine,
      count,
      { ...values, rows, blocks, width: dims, lastSlot: room - 1 },
      32 + 3 * dims,
    );
    await steps.shareAmongCopies(engine, count, { ...values, rows, sums }, 24);
    return values.density;
  },
);
