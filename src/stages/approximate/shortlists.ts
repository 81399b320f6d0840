import { type Column, NONE } from '../../backend/columns/column.ts';
import { filled, gather } from '../../backend/columns/move.ts';
import type { StepValues } from '../../backend/columns/step.ts';
import { type Engine, tidied } from '../../backend/engine.ts';
import { steps } from '../../backend/passes/descent-steps.ts';
import { measureLists, type PaddedPoints } from '../../backend/passes/measure-lists.ts';
import { clamp } from '../../math/statistics.ts';

/** The nearest points that each point has met so far. shaders/descent-steps.wgsl has the columns. */
export interface Shortlists {
  readonly points: PaddedPoints;
  readonly count: number;
  readonly width: number;
  readonly lists: Column<Uint32Array>;
  readonly bounds: Column;
  readonly heads: Column;
}

/** Room for the candidates of a batch, in words. No result depends on it. */
const BATCH = { least: 2 ** 21, most: 2 ** 24, anInvocation: 512 };
const LEAST_BATCH_ROWS = 64;
const LEAST_CAPACITY_BITS = 9;

/** Lists of `width` pairs that start as `former` do, with only the bits of `mask` in each word. */
export async function resized(engine: Engine, former: Column, width: number, mask = NONE) {
  const own = engine.reserve(Uint32Array, former.count, 2 * width);
  const values = { former, own, width, formerWidth: former.width / 2, mask };
  await steps.resizeLists(engine, former.count, values, 4 * width);
  return own;
}

/** Starts from the entries of `narrower`, if given. */
export async function shortlists(
  engine: Engine,
  points: PaddedPoints,
  width: number,
  narrower: Column = engine.reserve(Uint32Array, points.rows.count, 0),
): Promise<Shortlists> {
  const { count } = narrower;
  const [lists, bounds] = [
    await resized(engine, narrower, width),
    await filled(engine, Uint32Array, count, NONE),
  ];
  return { points, count, width, lists, bounds, heads: engine.zeros(Uint32Array, count) };
}

/** Has `list` write the candidates of batches of rows in `order`, and offers each pair to both of its ends. */
async function sweep(
  outer: Engine,
  { points, ...state }: Shortlists,
  { order, tally, capacity }: { order: Column; tally: Column; capacity: number },
  list: (engine: Engine, rows: number, values: StepValues) => Promise<void>,
): Promise<void> {
  const { count, width } = state;
  let words = clamp(BATCH.anInvocation * outer.parallelism, BATCH.least, BATCH.most);
  while (!outer.fitsTable(words)) words /= 2;
  const size = LEAST_BATCH_ROWS * Math.max(1, Math.floor(words / capacity / LEAST_BATCH_ROWS));
  for (let start = 0; start < count; start += size) {
    await outer.tidy(async (engine) => {
      const rows = Math.min(size, count - start);
      const [owners, counts, candidates, keys] = [1, 1, capacity, capacity].map((each) =>
        engine.reserve(Uint32Array, rows, each),
      );
      const batch = { owners, counts, candidates, keys };
      const posted = { senders: owners, links: candidates, sentKeys: keys };
      const values = { ...state, ...batch, ...posted, order, tally, capacity, start };
      const cost = capacity + width * width;
      await steps.takeBatch(engine, rows, values);
      await list(engine, rows, values);
      await measureLists(engine, points, batch);
      await steps.takeOwnOffers(engine, rows, values, cost);
      await steps.postOffers(engine, rows, values, capacity);
      await steps.takePostedOffers(engine, count, values, 1 + (cost * rows) / count);
    });
  }
}

/** Each point meets those around it in the order, which are enough to fill its list. */
export function meetFollowers(
  engine: Engine,
  state: Shortlists,
  order: Column,
  tally: Column,
): Promise<void> {
  const capacity = 4 * Math.ceil(state.width / 4);
  return sweep(engine, state, { order, tally, capacity }, (scope, rows, values) =>
    steps.listFollowers(scope, rows, values, 2 * capacity),
  );
}

/** Points meet if they share a circle: a point's `breadth` nearest, and up to twice as many that list it. */
export const meetInCircles = tidied(
  async (engine, state: Shortlists, order: Column, tally: Column, breadth: number) => {
    const { count, width, lists } = state;
    const seats = engine.zeros(Uint32Array, count, 3 * breadth);
    await steps.drawCircles(
      engine,
      count,
      { own: lists, seats, tally, count, width, breadth },
      2 * breadth ** 2,
    );
    await steps.tidyCircles(engine, count, { own: seats, breadth }, 2 * breadth ** 2);
    // A row has about breadth² / 2 candidates, and few have so many that some are left out.
    const bits = Math.max(LEAST_CAPACITY_BITS, Math.ceil(Math.log2(2 * breadth ** 2)));
    await sweep(engine, state, { order, tally, capacity: 2 ** bits }, async (scope, rows, values) => {
      const former = await gather(scope, seats, values.owners as Column);
      const circles = { former, seated: seats, breadth, shift: 32 - bits };
      await steps.listGuests(scope, rows, { ...values, ...circles }, 4 * 2 ** bits);
    });
  },
);
