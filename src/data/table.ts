import { NUMERIC } from './dissimilarity.ts';
import { describeValue, optionError } from './errors.ts';
import { type Categories, type Frame, fitFrame } from './frame.ts';
import { checkDims, finiteRows, type Preparation, type Prepared, prepare } from './prepare.ts';
import { cellRows, inputError, type Rows } from './rows.ts';

export type TableCell = number | string | boolean | null | undefined;
/** Rows of numbers and categories. A gap is null, undefined, NaN or an empty string. */
export type TableRows = readonly ArrayLike<TableCell>[];

interface Cells {
  readonly count: number;
  readonly dims: number;
  at(row: number, column: number): number | string;
}

const WEIGHT_STEPS = 2 ** 24;
/** The code of a category that the fitted rows did not have. */
const UNSEEN = -1;
/** Within these, the squares of unscaled numbers fit an f32. */
const SQUARABLE = [1e-12, 1e15];

function readCells(table: TableRows | Rows): Cells {
  if ('data' in table) return { ...table, at: (row, column) => table.data[row * table.dims + column] };
  const { count, dims, cellsOf } = cellRows(table);
  for (let row = 0; row < count; row++) cellsOf(row);
  const at = (row: number, column: number): number | string => {
    const cell = table[row][column] ?? '';
    if (typeof cell === 'number' || typeof cell === 'string') return cell;
    if (typeof cell === 'boolean') return String(cell);
    const problem = `The value in row ${row}, column ${column} is ${describeValue(cell)}`;
    throw inputError(`${problem}; give a number, a string, a boolean or null.`);
  };
  return { count, dims, at };
}

function categoryOf(cell: number | string): string {
  return Number.isNaN(cell) ? '' : String(cell);
}

/** By the majority, so that a stray word does not turn a column of numbers into categories. */
function holdsCategories({ count, at }: Cells, column: number): boolean {
  let words = 0;
  let numbers = 0;
  for (let row = 0; row < count; row++) {
    const cell = at(row, column);
    if (typeof cell === 'number') numbers += Number(!Number.isNaN(cell));
    else words += Number(cell !== '');
  }
  // A column of nothing but NaN is numbers that went wrong.
  return words + numbers > 0 ? words >= numbers : typeof at(0, column) === 'string';
}

function findCategories(cells: Cells, listed: readonly number[]): Categories {
  const stray = listed.find((column) => !Number.isInteger(column) || column < 0 || column >= cells.dims);
  if (stray !== undefined)
    throw optionError('categorical', `lists column ${stray}, but the columns are 0 to ${cells.dims - 1}`);
  return Array.from({ length: cells.dims }, (_, column) => {
    if (!listed.includes(column) && !holdsCategories(cells, column)) return null;
    const seen = new Set<string>();
    for (let row = 0; row < cells.count; row++) seen.add(categoryOf(cells.at(row, column)));
    return [...seen];
  });
}

/** Categories become their codes, and missing numbers NaN, so that `invalid` decides about those. */
function encode({ count, dims, at }: Cells, categories: Categories): Rows {
  const data = new Float64Array(count * dims);
  for (let column = 0; column < dims; column++) {
    const names = categories[column];
    const codes = names && new Map(names.map((name, code) => [name, code]));
    for (let row = 0; row < count; row++) {
      const cell = at(row, column);
      if (codes) data[row * dims + column] = codes.get(categoryOf(cell)) ?? UNSEEN;
      else if (typeof cell === 'number') data[row * dims + column] = cell;
      else if (cell === '') data[row * dims + column] = Number.NaN;
      else {
        const problem = `The value in row ${row}, column ${column} is ${describeValue(cell)}`;
        const advice = 'Mend it, or list the column in "categorical" when fitting';
        throw inputError(`${problem}, but that column holds numbers. ${advice}.`);
      }
    }
  }
  return { data, dims, count };
}

/** Each column's entropy for each of its categories, as a share of all columns'. */
function entropyWeights({ data, dims }: Rows, kept: Uint32Array, categories: Categories): Float32Array {
  const entropies = categories.map((names, column) => {
    if (!names) return 0;
    const counts = new Uint32Array(names.length);
    for (const row of kept) counts[data[row * dims + column]]++;
    // Sorted, so that columns with the same frequencies get the same bits.
    const present = counts.filter((count) => count > 0).sort();
    const entropy = present.reduce((total, count) => total + count * Math.log(kept.length / count), 0);
    return entropy / kept.length / present.length;
  });
  const total = entropies.reduce((a, b) => a + b) || 1;
  return Float32Array.from(entropies, (entropy, column) =>
    categories[column] ? Math.round((entropy / total) * WEIGHT_STEPS) / WEIGHT_STEPS : NUMERIC,
  );
}

function fitTableFrame(rows: Rows, categories: Categories, { scale, invalid }: Preparation): Frame {
  const kept = finiteRows(rows, invalid);
  if (kept.length === 0)
    throw inputError('Every row has a gap, or a value that is not finite, in a numeric column.');
  const categoricalDims = categories.filter(Boolean).length;
  const frame = fitFrame(rows, kept, categoricalDims > 0 ? 'mixed' : 'halfSquared', scale ?? 'none');
  const forNumbers = (values: Float64Array, neutral: number): Float64Array =>
    values.map((value, column) => (categories[column] ? neutral : value));
  return {
    metric: frame.metric,
    shift: forNumbers(frame.shift, 0),
    spread: forNumbers(frame.spread, 1),
    origin: forNumbers(frame.origin, 0),
    categories,
    mixture: { columnWeights: entropyWeights(rows, kept, categories), categoricalDims },
  };
}

/** `prepare` for a table of numbers and categories. */
export function prepareTable(
  table: TableRows | Rows,
  preparation: Preparation & { readonly categorical?: ArrayLike<number> },
  givenFrame?: Frame,
): Prepared {
  const cells = readCells(table);
  if (givenFrame) checkDims(cells.dims, givenFrame);
  const categories =
    givenFrame?.categories ?? findCategories(cells, Array.from(preparation.categorical ?? []));
  const rows = encode(cells, categories);
  const prepared = prepare(rows, preparation, givenFrame ?? fitTableFrame(rows, categories, preparation));
  const { extent } = prepared.points;
  if (extent > SQUARABLE[1] || (!givenFrame && extent > 0 && extent < SQUARABLE[0])) {
    const problem = `The numbers reach ${extent.toPrecision(2)}, and their squares do not fit a 32-bit float`;
    throw inputError(`${problem}. Rescale them, or set "scale".`);
  }
  return prepared;
}
