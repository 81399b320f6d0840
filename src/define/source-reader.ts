import type { Call } from '../backend/call.ts';
import type { Engine } from '../backend/engine.ts';
import type { Shape, Work } from '../backend/workload.ts';
import { describeValue } from '../data/errors.ts';
import type { Frame } from '../data/frame.ts';
import { finiteRows, type Preparation, type Prepared, prepare } from '../data/prepare.ts';
import { inputError, type Rows } from '../data/rows.ts';
import { inSourceRows, isEmptyChunk, type PointSource } from '../data/source.ts';
import { prepareTable } from '../data/table.ts';
import { clamp } from '../math/statistics.ts';

/** Where a chunk lies in its source. */
export interface ChunkPlace {
  /** The number of the chunk's first row in the whole source. */
  readonly firstRow: number;
  /** The chunk as the source gave it. */
  readonly chunk: unknown;
}

/** A copy of a chunk's numbers, and those of its rows that are finite. */
export interface RawChunk extends Pick<Prepared, 'kept' | 'rowCount'> {
  readonly rows: Rows;
}

type Step = IteratorResult<unknown>;
type Visit<Taken> = (taken: Taken & ChunkPlace) => Promise<void> | void;

/** One opening of a source, and the chunk that is on its way. */
interface Opening {
  readonly iterator: AsyncIterator<unknown> | Iterator<unknown>;
  ahead: Promise<Step>;
}

/** Where nothing tells a source's length, a pass is shown as half done after this many rows. */
const HALFWAY_ROWS = 2 ** 22;

function readAhead(iterator: Opening['iterator']): Promise<Step> {
  const step = (async () => {
    let next = await iterator.next();
    while (!next.done && isEmptyChunk(next.value)) next = await iterator.next();
    return next;
  })();
  // It may fail while the last chunk is still worked on; the failure is thrown when its turn comes.
  step.catch(() => undefined);
  return step;
}

/** One call's passes over a source. Each chunk is copied, and the next is read while it is worked on. */
export class SourceReader {
  /** Known once a pass has ended. */
  rowCount: number | undefined;
  /** Set once results have left the call, after which it cannot start over on another backend. */
  hasDelivered = false;
  private readonly source: PointSource<unknown>;
  private readonly call: Call;
  private readonly invalid: Preparation['invalid'];
  private opening: Opening | undefined;
  private passCount = 0;
  private dims: number | undefined;

  constructor(source: PointSource<unknown>, call: Call, invalid: Preparation['invalid']) {
    this.source = source;
    this.call = call;
    this.invalid = invalid;
  }

  /** Runs `work` on a backend that suits the first chunk, and closes the source whatever happens. */
  async run<T>(
    name: string,
    partsOf: (chunk: Shape) => Work[],
    work: (engine: Engine) => Promise<T>,
    frame?: Frame,
  ) {
    const canRepeat = (): boolean =>
      !this.hasDelivered && (typeof this.source === 'function' || this.passCount === 0);
    try {
      const chunk = await this.firstShape(frame);
      return await this.call.run(
        { name, ...chunk, parts: partsOf(chunk), isUntimed: true },
        work,
        [],
        canRepeat,
      );
    } finally {
      await this.close();
    }
  }

  /** A pass over the caller's own numbers. It takes up the progress of the current stage. */
  eachRaw(engine: Engine, visit: Visit<RawChunk>): Promise<void> {
    const take = async (chunk: unknown): Promise<RawChunk> => {
      const rows = await this.rowsOf(chunk);
      const kept = finiteRows(rows, this.invalid);
      return { rows: { ...rows, data: rows.data.slice() }, kept, rowCount: rows.count };
    };
    return this.pass(engine, take, visit);
  }

  /** A pass over the points in a frame. A chunk has no points if all its rows were skipped. */
  eachPlaced(engine: Engine, frame: Frame, visit: Visit<Prepared>): Promise<void> {
    const { invalid } = this;
    const take = async (chunk: unknown): Promise<Prepared> =>
      frame.categories
        ? prepareTable(Array.isArray(chunk) ? chunk : await this.rowsOf(chunk), { invalid }, frame)
        : prepare(await this.rowsOf(chunk), { invalid }, frame);
    return this.pass(engine, take, visit);
  }

  private async firstShape(frame?: Frame): Promise<Shape> {
    const { done, value } = await this.call.waitFor((await this.open()).ahead);
    if (done) throw inputError('There are no points: the source gave no rows.');
    if (frame && Array.isArray(value)) return { count: value.length, dims: frame.origin.length };
    const { count, dims } = await this.call.rows(value);
    return { count, dims };
  }

  private async rowsOf(chunk: unknown): Promise<Rows> {
    const rows = await this.call.rows(chunk);
    this.dims ??= rows.dims;
    if (rows.dims === this.dims) return rows;
    throw inputError(`The point in row 0 has ${rows.dims} columns, but those before it have ${this.dims}.`);
  }

  private async open(): Promise<Opening> {
    if (this.opening) return this.opening;
    const { source } = this;
    const chunks = Object(typeof source === 'function' ? await this.call.waitFor(source()) : source);
    const iterator = chunks[Symbol.asyncIterator]?.() ?? chunks[Symbol.iterator]?.();
    if (!iterator)
      throw inputError(`A source's function must give an iterable of chunks, not ${describeValue(chunks)}.`);
    this.opening = { iterator, ahead: readAhead(iterator) };
    return this.opening;
  }

  private async close(): Promise<void> {
    const iterator = this.opening?.iterator;
    this.opening = undefined;
    const closing = (async () => iterator?.return?.())().catch(() => undefined);
    // A source that has stalled would hold the call for ever, so it gets one turn to finish.
    if (iterator) await Promise.race([closing, new Promise((resolve) => setTimeout(resolve))]);
  }

  private fractionRead(rows: number, chunk: unknown): number {
    if (this.rowCount) return rows / this.rowCount;
    const { fraction } = chunk as { fraction?: number };
    return Number.isFinite(fraction) ? Number(fraction) : rows / (rows + HALFWAY_ROWS);
  }

  private checkCount(rows: number, ended: boolean): void {
    const expected = this.rowCount ?? rows;
    if (ended ? rows === expected : rows <= expected) return;
    const problem = `The source gave ${expected} rows, and then ${ended ? rows : 'more'} when it was opened again`;
    throw inputError(`${problem}. Its function must give the same rows from the start each time.`);
  }

  private async pass<Taken extends Pick<Prepared, 'kept' | 'rowCount'>>(
    engine: Engine,
    take: (chunk: unknown) => Promise<Taken>,
    visit: Visit<Taken>,
  ): Promise<void> {
    const opening = await this.open();
    this.passCount++;
    let [rows, skipped, fraction] = [0, 0, 0];
    try {
      for (;;) {
        const { done, value: chunk } = await this.call.waitFor(opening.ahead);
        if (done) break;
        const firstRow = rows;
        const taken = await inSourceRows(
          (row) => firstRow + row,
          () => take(chunk),
        );
        rows += taken.rowCount;
        skipped += taken.rowCount - taken.kept.length;
        this.checkCount(rows, false);
        const share = clamp(this.fractionRead(rows, chunk), fraction, 1) - fraction;
        fraction += share;
        opening.ahead = readAhead(opening.iterator);
        await engine.stage('chunk', share, () => visit({ ...taken, firstRow, chunk }));
      }
      this.opening = undefined;
    } finally {
      await this.close();
    }
    this.checkCount(rows, true);
    this.rowCount = rows;
    if (skipped > 0) engine.warn(`Skipped ${skipped} of ${rows} rows, which are not finite.`);
  }
}
