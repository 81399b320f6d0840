// Nearest-neighbour descent (Dong, Charikar and Li, 2011), started from random trees.

import { gather, numbered } from '../../backend/columns/move.ts';
import type { AnyPoints } from '../../backend/columns/points.ts';
import { readColumns } from '../../backend/columns/read.ts';
import { tidied } from '../../backend/engine.ts';
import { paddedPoints } from '../../backend/passes/measure-lists.ts';
import { requireRoom } from '../../data/limits.ts';
import { asFloats } from '../../math/float.ts';
import type { Random } from '../../math/random.ts';
import { clamp } from '../../math/statistics.ts';
import { pivotOrder } from './pivot-order.ts';
import { provenRecall, type Sample } from './sample.ts';
import { meetFollowers, meetInCircles, resized, shortlists } from './shortlists.ts';

const FIRST_TREES = 3;
/** Circles start as broad as the lists are long, within these limits: narrow ones take more rounds. */
const FIRST_BREADTHS = [12, 16] as const;
/** With fewer new members than this, circles have little more to give, and they are widened. */
const SETTLED_SHARE = 0.1;
const WIDENING = 1.5;
/** A listed pair costs up to ten of the exact search's: by this share of all pairs, half its time is spent. */
const AFFORDABLE_SHARE = 1 / 20;
const WITHOUT_MARKS = 2 ** 31 - 1;

/** Lists in row order that meet the target, or nothing where the exact search is the better way on. */
export const descend = tidied(
  async (engine, set: AnyPoints, count: number, sample: Sample, random: Random) => {
    const points = await paddedPoints(engine, set);
    const checked = engine.upload(sample.rows);
    // Two steps through circles of this breadth reach several times `count` points.
    let breadth = Math.min(
      set.count - 1,
      Math.max(clamp(count, ...FIRST_BREADTHS), Math.ceil(3 * Math.sqrt(count))),
    );
    let state = await shortlists(engine, points, Math.max(count, breadth));
    let [order, trees, measured, hasCopies] = [checked, FIRST_TREES, 0, false];
    for (let round = 1; measured < AFFORDABLE_SHARE * set.count ** 2; round++) {
      const tally = engine.zeros(Uint32Array, 3);
      for (let tree = 0; tree < trees; tree++) {
        order = await pivotOrder(engine, points, random);
        await meetFollowers(engine, state, order, tally);
      }
      if (trees === 0) await meetInCircles(engine, state, order, tally, breadth);
      const read = await engine.tidy(async (scope) =>
        readColumns(scope, { tally, sampled: await gather(scope, state.lists, checked) }),
      );
      const [[fresh, fours, zeroKeys], keys] = [read.tally, asFloats(read.sampled)];
      const { width, lists } = state;
      measured += 4 * fours;
      hasCopies ||= zeroKeys > 0;
      const recall = provenRecall(sample, count, (place, rank) =>
        points.keys.toDistance(keys[2 * (place * width + rank) + 1]),
      );
      if (recall !== undefined) {
        const [pairs, owners] = [
          await resized(engine, lists, count, WITHOUT_MARKS),
          await numbered(engine, set.count),
        ];
        return { count, pairs, owners, scale: points.keys.scale, recall, hasCopies };
      }
      // The number of rounds is not known ahead.
      await engine.tick(1 - 0.7 ** round);
      trees = Number(trees === 0 && fresh < SETTLED_SHARE * set.count * breadth);
      if (trees === 0) continue;
      breadth = Math.min(set.count - 1, Math.ceil(WIDENING * breadth));
      requireRoom('The approximate search', 4 * set.count * breadth, 'Use fewer points.');
      if (breadth > width) state = await shortlists(engine, points, breadth, lists);
    }
    return undefined;
  },
);
