export type Words = Float32Array | Int32Array | Uint32Array;
export type WordType<T extends Words> = new (length: number) => T;

/** Marks a missing row or position. As an i32 it is −1. */
export const NONE = 0xffffffff;
/** Kernels read and write whole blocks, so a column has room for a multiple of this many rows. */
export const ROWS_IN_ROOM = 8;

/**
 * A handle to `count` rows of `width` words that live where the backend works: in GPU buffers or in
 * WebAssembly's memory. An engine makes it, and it gets its memory when a pass first uses it.
 */
export class Column<T extends Words = Words> {
  readonly Type: WordType<T>;
  readonly count: number;
  readonly width: number;
  /** What it holds at first. Passes never change an array that is given here. */
  readonly initial: T | 'zeros' | 'anything';
  /** Set by the session that gives it memory. */
  free: (() => void) | undefined;
  private holders = 0;
  private isFreed = false;

  constructor(Type: WordType<T>, count: number, width: number, initial: Column<T>['initial']) {
    this.Type = Type;
    this.count = count;
    this.width = width;
    this.initial = initial;
  }

  /** The rows that a session must make room for. */
  get room(): number {
    if (this.isFreed) throw new Error('A column was used after its scope had ended.');
    return Math.ceil(this.count / ROWS_IN_ROOM) * ROWS_IN_ROOM;
  }

  /** Its values, as long as no pass has used it. */
  get untouched(): T | undefined {
    return this.free || typeof this.initial === 'string' ? undefined : this.initial;
  }

  hold(): void {
    this.holders++;
  }

  release(): void {
    this.isFreed = --this.holders === 0;
    if (this.isFreed) this.free?.();
  }
}

/** The columns in a value, at any depth of plain objects and arrays. */
export function columnsIn(value: unknown): Column[] {
  if (value instanceof Column) return [value];
  const isPlain = Array.isArray(value) || (value as object | undefined)?.constructor === Object;
  return isPlain ? Object.values(value as object).flatMap(columnsIn) : [];
}
