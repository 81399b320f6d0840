import { describeValue, MassifError } from '../data/errors.ts';
import { requireRoom } from '../data/limits.ts';
import { nearestName } from '../data/suggest.ts';
import type { ReadOptions } from './options.ts';
import { type Cell, type Column, fileError, type Table } from './table.ts';

export interface LeftOut {
  /** The name of the column. */
  readonly name: string;
  /** Why it is not among the points' columns. */
  readonly reason: 'text' | 'date' | 'id' | 'class' | 'empty' | 'attribute' | 'ignored';
}

const ID_NAME = /(^|[^a-zA-Z])(id|Id|ID)$|[a-z](Id|ID)$|^(id|Id|ID)[_ ]/;
const COUNTER_NAME = /^(index|idx|row|no\.?|nr\.?|#|unnamed(: 0|_\d+)?|__index_level_\d+__)$/i;
const DATE_NAME = /(^|[^a-z])(date|datetime|timestamp)$/i;
export const CLASS_NAME = /^(label|class|cluster|target)$/i;
const LISTED_NAMES = 12;
const TEXT_SAMPLE = 10_000;
const FREE_TEXT_SHARE = 0.75;
const BAND_ROWS = 256;

/** The entries of a vector are listed as one. */
export function listNames(all: readonly string[]): string {
  const names: string[] = [];
  for (let first = 0, length = 0; first < all.length; first += Math.max(length, 1)) {
    const [, vector, note] = /^(.*)\[0\]( \(\w+\))?$/.exec(all[first]) ?? [];
    for (length = 0; vector && all[first + length] === `${vector}[${length}]${note ?? ''}`; ) length++;
    names.push(length > 1 ? `${vector}[0…${length - 1}]${note ?? ''}` : all[first]);
  }
  const rest = names.length - LISTED_NAMES;
  return names.slice(0, LISTED_NAMES).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** A column by its exact name or, where only one fits, by its name in any case. */
export function findColumn({ columns }: Table, wanted: string): Column {
  const plain = (name: string): string => name.normalize().trim().toLowerCase();
  const alike = columns.filter(({ name }) => plain(name) === plain(wanted));
  const found = alike.length === 1 ? alike[0] : alike.find(({ name }) => name === wanted);
  if (found) return found;
  const names = columns.map(({ name }) => name);
  const nearest = nearestName(wanted, names);
  const hint = `${nearest ? `Did you mean "${nearest}"? ` : ''}The columns are ${listNames(names)}`;
  throw new MassifError('INVALID_OPTION', `There is no column ${describeValue(wanted)}. ${hint}.`);
}

/** The name of a vector stands for all its entries. */
function findColumns(table: Table, names: readonly string[]): Column[] {
  return names.flatMap((name) => {
    const entries = table.columns.filter(({ vector }) => vector === name);
    return entries.length > 0 ? entries : findColumn(table, name);
  });
}

/** The numbers are asked for last, since that makes a binary file's column gather them. */
function reasonToLeaveOut(column: Column): LeftOut['reason'] | undefined {
  const { name, kind, problem } = column;
  if (kind !== 'number') return kind;
  // Classes such as 1, 2 and "noise" are names, not numbers with a slip among them.
  if (problem && CLASS_NAME.test(name)) return 'text';
  if (DATE_NAME.test(name)) return 'date';
  const rowsHold = (test: (value: number, row: number) => boolean): boolean =>
    column.numbers.every((value, row) => Number.isNaN(value) || test(value, row));
  if (ID_NAME.test(name) && rowsHold(Number.isInteger)) return 'id';
  if (!COUNTER_NAME.test(name) || !rowsHold(Number.isInteger)) return undefined;
  return new Set(column.numbers).size === column.numbers.length ? 'id' : undefined;
}

/** Names and remarks: hardly any two are alike, so they are no categories. */
function isFreeText({ numbers: { length }, text }: Column): boolean {
  const sample = Math.min(length, TEXT_SAMPLE);
  const spellings = new Set(Array.from({ length: sample }, (_, row) => text(row)));
  return spellings.size > FREE_TEXT_SHARE * sample && spellings.size > 3;
}

function isConstant({ numbers: { length }, text }: Column): boolean {
  for (let row = 1; row < length; row++) if (text(row) !== text(0)) return false;
  return true;
}

function reasonToLeaveOutText(column: Column): LeftOut['reason'] | undefined {
  const { name } = column;
  if (CLASS_NAME.test(name)) return 'class';
  if (DATE_NAME.test(name)) return 'date';
  if (ID_NAME.test(name)) return 'id';
  return isFreeText(column) ? 'text' : undefined;
}

function requireNumbers({ name, kind, problem }: Column): void {
  if (problem) throw fileError(problem);
  if (kind === 'number') return;
  const contents = { text: 'text', date: 'dates', empty: 'no values' }[kind];
  throw fileError(`Column "${name}" holds ${contents}, so it cannot be clustered on. Choose other columns.`);
}

export interface Features {
  readonly used: Column[];
  /** Those of `used` that are not taken as numbers. */
  readonly categorical: ReadonlySet<Column>;
  readonly leftOut: LeftOut[];
}

export function chooseFeatures(table: Table, options: ReadOptions): Features {
  const { categories = false } = options;
  const listed = typeof categories === 'boolean' ? [] : categories.map((name) => findColumn(table, name));
  const categorical = new Set([
    ...listed,
    ...table.columns.filter(({ kind }) => categories && kind === 'text'),
  ]);
  const ignored = new Set(findColumns(table, options.ignore ?? []));
  const placing = findColumns(table, table.coordinates ?? []);
  const isPlaced = placing.some((column) => !ignored.has(column));
  const named = options.columns ? findColumns(table, options.columns) : isPlaced ? placing : undefined;
  const wanted = new Set(named ?? table.columns);
  const leftOut: LeftOut[] = [];
  for (const column of table.columns) {
    const judge = categorical.has(column) ? reasonToLeaveOutText : reasonToLeaveOut;
    let reason = named || listed.includes(column) ? undefined : judge(column);
    if (!wanted.has(column)) reason = options.columns ? 'ignored' : 'attribute';
    if (ignored.has(column)) reason = 'ignored';
    if (!reason) continue;
    leftOut.push({ name: column.name, reason });
    wanted.delete(column);
  }
  // Text that never varies must not by itself turn a table of numbers into a mixed one.
  const words = [...wanted].filter((column) => categorical.has(column));
  if (!named && listed.length === 0 && words.length < wanted.size && words.every(isConstant)) {
    for (const column of words) {
      leftOut.push({ name: column.name, reason: 'text' });
      wanted.delete(column);
    }
  }
  if (wanted.size === 0) {
    const reasons = listNames(leftOut.map(({ name, reason }) => `${name} (${reason})`));
    const hasText = leftOut.some(({ reason }) => reason === 'text');
    const advice = hasText ? ' The methods cluster and mixedPeaks take text as categories.' : '';
    throw fileError(
      `There is no column ${categories ? '' : 'of numbers '}to cluster on. Left out: ${reasons}.${advice}`,
    );
  }
  for (const column of wanted) if (!categorical.has(column)) requireNumbers(column);
  const used = [...wanted];
  return { used, categorical: new Set(used.filter((column) => categorical.has(column))), leftOut };
}

/** The columns of a later chunk that were chosen in the first. */
export function sameFeatures({ columns }: Table, first: Features): Features {
  const byName = new Map(columns.map((column) => [column.name, column]));
  const here = (chosen: Iterable<Column>): Column[] =>
    [...chosen].flatMap(({ name }) => byName.get(name) ?? []);
  const [used, categorical] = [here(first.used), new Set(here(first.categorical))];
  for (const column of used) if (column.problem && !categorical.has(column)) throw fileError(column.problem);
  return { used, categorical, leftOut: first.leftOut };
}

function categoryAt({ cell, text }: Column, row: number): string | null {
  const spelled = text(row).trim();
  // Among numbers "none" is a gap, but among categories it is an answer.
  return cell(row) !== null || /^none$/i.test(spelled) ? spelled : null;
}

/** The rows as numbers, strings and nulls. */
export function tableRows({ used, categorical }: Features, count: number): Cell[][] {
  return Array.from({ length: count }, (_, row) =>
    used.map((column) => (categorical.has(column) ? categoryAt(column, row) : column.cell(row))),
  );
}

/** The columns' numbers in row order: as f32 only if all of them are. */
export function interleave(columns: readonly Column[], count: number): Float32Array | Float64Array {
  const dims = columns.length;
  const requireRoomFor = (size: number): void =>
    requireRoom('The points', count * dims * size, 'Choose fewer columns.');
  // First by the stored types, before any column gathers its numbers.
  requireRoomFor(columns.some(({ scalar }) => scalar?.fitsSingle === false) ? 8 : 4);
  const Numbers = columns.every(({ numbers }) => numbers instanceof Float32Array)
    ? Float32Array
    : Float64Array;
  requireRoomFor(Numbers.BYTES_PER_ELEMENT);
  const data = new Numbers(count * dims);
  // A band of rows at a time, so that wide rows stay in the cache while they fill.
  for (let first = 0; first < count; first += BAND_ROWS) {
    const end = Math.min(first + BAND_ROWS, count);
    columns.forEach(({ numbers }, column) => {
      for (let row = first; row < end; row++) data[row * dims + column] = numbers[row];
    });
  }
  return data;
}
