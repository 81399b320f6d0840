import type { Engine } from '../backend/engine.ts';
import { farthestFirst } from '../backend/passes/farthest-first/farthest-first.ts';
import { Maximin } from '../backend/passes/farthest-first/maximin.ts';
import type { Frame } from '../data/frame.ts';
import { refuseAbove, requireRoom } from '../data/limits.ts';
import { type Preparation, type Prepared, prepare } from '../data/prepare.ts';
import { inputError, type Rows } from '../data/rows.ts';
import { inSourceRows } from '../data/source.ts';
import type { SourceReader } from '../define/source-reader.ts';
import { ascendingOrder } from '../math/order.ts';
import { Random } from '../math/random.ts';
import { clamp } from '../math/statistics.ts';

export interface PoolRule {
  /** The least that a pool of points with so many columns should hold. */
  leastRows(dims: number): number;
  /** How many far-apart points to add, so that a small and distant group is not left to chance. */
  readonly scoutCount?: number;
}

const POOL = { rows: 2 ** 18, values: 2 ** 22 };
/** Scouts are picked from this many values at a time. */
const SCOUTED_VALUES = 2 ** 18;
const MOST_SOURCE_ROWS = 2 ** 32 - 1;
/** Keeps the pool's draws apart from the method's. */
const RANDOM_STREAM = 1;

/** Some rows of a source, each with its number there. */
class Shelf {
  count = 0;
  readonly dims: number;
  readonly capacity: number;
  data = new Float64Array(0);
  sourceRows = new Uint32Array(0);

  constructor(dims: number, capacity: number) {
    this.dims = dims;
    this.capacity = capacity;
  }

  put(slot: number, from: ArrayLike<number>, row: number, sourceRow: number): void {
    if (slot === this.sourceRows.length) this.grow();
    const { data, dims } = this;
    for (let column = 0; column < dims; column++) data[slot * dims + column] = from[row * dims + column];
    this.sourceRows[slot] = sourceRow;
    if (slot === this.count) this.count++;
  }

  /** Keeps only the given slots, in that order. */
  keep(slots: Iterable<number>): void {
    const [data, sourceRows] = [this.data.slice(0, this.count * this.dims), this.sourceRows.slice()];
    this.count = 0;
    for (const slot of slots) this.put(this.count, data, slot, sourceRows[slot]);
  }

  place(preparation: Preparation, frame?: Frame): Promise<Prepared> {
    const { count, dims } = this;
    const rows: Rows = { data: this.data.subarray(0, count * dims), dims, count };
    return inSourceRows(
      (slot) => this.sourceRows[slot],
      () => prepare(rows, preparation, frame),
    );
  }

  private grow(): void {
    const size = Math.min(this.capacity, 4 * this.count + 256);
    requireRoom('The rows kept from the source', 8 * size * this.dims, 'Ask for a smaller sample.');
    const [data, sourceRows] = [new Float64Array(size * this.dims), new Uint32Array(size)];
    data.set(this.data);
    sourceRows.set(this.sourceRows);
    [this.data, this.sourceRows] = [data, sourceRows];
  }
}

/** Keeps a uniform sample of the rows that it is shown, and the Maximin points of each block of them. */
class Pool {
  private seen = 0;
  private readonly size: number;
  private readonly scoutCount: number;
  private readonly drawn: Shelf;
  private readonly scouts: Shelf;
  private readonly preparation: Preparation;
  private readonly random: Random;
  private scoutingFrame: Frame | undefined;

  constructor(dims: number, rule: PoolRule, { metric, scale, seed }: Preparation & { seed: number }) {
    this.size = Math.max(rule.leastRows(dims), clamp(Math.floor(POOL.values / dims), 1, POOL.rows));
    this.scoutCount = rule.scoutCount ?? 0;
    this.drawn = new Shelf(dims, this.size + this.scoutCount);
    this.scouts = new Shelf(dims, Math.max(Math.ceil(SCOUTED_VALUES / dims), 8 * this.scoutCount));
    this.preparation = { metric, scale };
    this.random = new Random(seed, RANDOM_STREAM);
  }

  async take(engine: Engine, { data }: Rows, kept: Uint32Array, firstRow: number): Promise<void> {
    const { drawn, scouts, size, random, scoutCount } = this;
    for (let at = 0; at < kept.length; ) {
      const end = Math.min(kept.length, at + scouts.capacity - scouts.count);
      for (; at < end; at++) {
        const slot = this.seen++ < size ? drawn.count : random.below(this.seen);
        if (slot < size) drawn.put(slot, data, kept[at], firstRow + kept[at]);
        if (scoutCount > 0) scouts.put(scouts.count, data, kept[at], firstRow + kept[at]);
      }
      if (scouts.count === scouts.capacity) await this.thinScouts(engine);
    }
  }

  async finish(engine: Engine): Promise<Prepared> {
    const { drawn, scouts } = this;
    if (this.seen === 0) throw inputError('Every row has a value that is not a finite number.');
    if (this.seen > this.size && this.scoutCount > 0) {
      await this.thinScouts(engine);
      for (let slot = 0; slot < scouts.count; slot++)
        drawn.put(drawn.count, scouts.data, slot, scouts.sourceRows[slot]);
    }
    const rows = drawn.sourceRows.slice(0, drawn.count);
    drawn.keep(ascendingOrder(rows).filter((slot, at, order) => rows[slot] !== rows[order[at - 1]]));
    return { ...(await drawn.place(this.preparation)), kept: drawn.sourceRows.slice(0, drawn.count) };
  }

  private async thinScouts(engine: Engine): Promise<void> {
    const { points, frame } = await this.scouts.place(this.preparation, this.scoutingFrame);
    this.scoutingFrame = frame;
    const maximin = new Maximin(points);
    await farthestFirst(engine, maximin, this.scoutCount);
    this.scouts.keep(maximin.tours[0].chosen);
  }
}

/**
 * One pass that keeps as many rows of a source as a method can fit in memory, in their order: all, if
 * they are few. `kept` and `rowCount` are those of the source. How it is cut into chunks does not matter.
 */
export async function drawPool(
  { engine, source }: { readonly engine: Engine; readonly source: SourceReader },
  options: Preparation & { readonly seed: number },
  rule: PoolRule,
): Promise<Prepared> {
  let pool: Pool | undefined;
  await source.eachRaw(engine, ({ rows, kept, firstRow }) => {
    refuseAbove(
      'A fit to a source',
      firstRow + rows.count,
      MOST_SOURCE_ROWS,
      'a part of it, and then predict',
    );
    pool ??= new Pool(rows.dims, rule, options);
    return pool.take(engine, rows, kept, firstRow);
  });
  if (!pool) throw inputError('There are no points: the source gave no rows.');
  const prepared = await pool.finish(engine);
  for (const warning of prepared.warnings) engine.warn(warning);
  return { ...prepared, rowCount: source.rowCount ?? 0 };
}
