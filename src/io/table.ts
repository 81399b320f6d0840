import { MassifError } from '../data/errors.ts';
import { MAX_FILE_COLUMNS, MAX_POINTS } from '../data/limits.ts';
import { POWERS } from './ascii.ts';
import type { Scalar } from './binary/scalars.ts';

export const FORMAT_NAMES = [
  'csv',
  'json',
  'geojson',
  'npy',
  'parquet',
  'arrow',
  'fvecs',
  'ply',
  'pcd',
  'las',
  'xyz',
  'pts',
  'kitti',
  'nuscenes',
] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

export const DAMAGED = 'The file is cut short or its header is wrong: copy or export it again';
export const SURPLUS_WARNING = 'The file holds more data than its header announces; the rest was not read.';

/** A missing value is null. */
export type Cell = number | string | null;

export interface Column {
  /** As in the file, or `column1`, `column2`, … if it has no header. */
  readonly name: string;
  /** What its cells hold. */
  readonly kind: 'number' | 'text' | 'date' | 'empty';
  /** One for each row; NaN where the cell is not a number. */
  readonly numbers: Float32Array | Float64Array;
  /** Why a column of numbers cannot be clustered on as it stands: a stray word, say. */
  readonly problem?: string;
  /** The type that the file stores it in, where the format has types. */
  readonly scalar?: Scalar;
  /** The list that it is an entry of: `embedding`, for `embedding[0]`. */
  readonly vector?: string;
  /** A row's value: a number, a string, or null for a gap. */
  cell(row: number): Cell;
  /** The cell as the file spells it, so that `007` and `1.50` survive being written out. */
  text(row: number): string;
}

/** What the reader of any format gives: every column of the file, none chosen yet. */
export interface Table {
  /** The format that the file was read as. */
  readonly format: FormatName;
  /** The number of rows. */
  readonly count: number;
  /** Every column, in the file's order. */
  readonly columns: readonly Column[];
  /** The columns or vectors that place a point, where the format names them. */
  readonly coordinates?: readonly string[];
  /** What parts the cells, where the format has a choice. */
  readonly delimiter?: string;
  /** What had to be guessed or passed over. */
  readonly warnings: readonly string[];
}

export interface TableChunk extends Table {
  /** How much of the file has been read with it, where that is known. */
  readonly fraction?: number;
}

export function fileError(message: string, options?: ErrorOptions): MassifError {
  return new MassifError('INVALID_FILE', message, options);
}

/** What a library threw, in the words of our own readers. */
export function libraryError(format: string, cause: unknown): MassifError {
  if (cause instanceof MassifError) return cause;
  const detail = cause instanceof Error ? cause.message : cause;
  return fileError(
    `The ${format} data cannot be read (${detail}). If it is damaged, copy or export it again.`,
    { cause },
  );
}

export function requireWidth(columnCount: number, most = MAX_FILE_COLUMNS): void {
  if (columnCount <= most) return;
  throw fileError(`A point has ${columnCount} values, and can have ${most} at most. Give each point a row.`);
}

/** For formats whose few bytes may stand for any number of rows, each of which takes room on the heap. */
export function requireRowCount(count: number, advice: string): void {
  if (count <= MAX_POINTS) return;
  throw new MassifError(
    'TOO_LARGE',
    `There are ${count} rows, and at most ${MAX_POINTS} are read at once. ${advice}`,
  );
}

/** `spellSingle` from 10⁻³ to 10⁶, by whole numbers: several times as fast as `toPrecision`. */
function spellModerate(value: number): string {
  const whole = Math.floor(value);
  if (whole === value) return String(whole);
  let decimals = 0;
  while (value * POWERS[decimals] < 1e5) decimals++;
  while (Math.fround(Math.round(value * POWERS[decimals]) / POWERS[decimals]) !== value) decimals++;
  let digits = Math.round((value - whole) * POWERS[decimals]);
  for (; digits % 10 === 0; decimals--) digits /= 10;
  return `${whole}.${String(digits).padStart(decimals, '0')}`;
}

/** The shortest spelling that reads back as the same f32: 0.1, not 0.10000000149011612. */
export function spellSingle(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e6) return value < 0 ? `-${spellModerate(size)}` : spellModerate(size);
  for (let digits = 6; digits < 9; digits++) {
    const shortened = Number(value.toPrecision(digits));
    if (Math.fround(shortened) === value) return String(shortened);
  }
  return String(Number(value.toPrecision(9)));
}

export function numberColumn(name: string, numbers: Float32Array | Float64Array): Column {
  const spell = numbers instanceof Float32Array ? spellSingle : String;
  return {
    name,
    kind: 'number',
    numbers,
    cell: (row) => (Number.isNaN(numbers[row]) ? null : numbers[row]),
    text: (row) => spell(numbers[row]),
  };
}

/** A column that holds no numbers. An empty text is a gap. */
export function wordColumn(
  name: string,
  count: number,
  text: Column['text'],
  kind: 'text' | 'date' = 'text',
): Column {
  return {
    name,
    kind,
    numbers: new Float32Array(count).fill(Number.NaN),
    text,
    cell: (row) => text(row) || null,
  };
}

/** The names of x, y and z, if there are two or more of them. */
export function findAxes(columns: readonly Column[]): string[] | undefined {
  const axes = ['x', 'y', 'z'].flatMap(
    (axis) => columns.find(({ name }) => name.toLowerCase() === axis)?.name ?? [],
  );
  return axes.length >= 2 ? axes : undefined;
}

/** Numbers the repeats: x, x_2, x_3. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const lastSuffix = new Map<string, number>();
  return names.map((name) => {
    let suffix = lastSuffix.get(name);
    if (suffix === undefined) {
      lastSuffix.set(name, 1);
      return name;
    }
    do suffix++;
    while (taken.has(`${name}_${suffix}`));
    lastSuffix.set(name, suffix);
    return `${name}_${suffix}`;
  });
}
