import { describeValue } from '../../data/errors.ts';
import { lineAt } from '../ascii.ts';
import { toUtf8 } from '../encoding.ts';
import type { ReadOptions } from '../options.ts';
import { type Column, fileError, type Table } from '../table.ts';
import { type Grid, readColumns } from './columns.ts';
import { detectLayout, type Layout } from './layout.ts';
import { Records } from './records.ts';

export const NO_ROWS = 'The table has a header but no rows.';
const ROWS_TO_JUDGE_BY = 1024;
const TOTAL = /^(grand )?(totals?|sum|summe|gesamt|average|mean):?$/i;

/** Room for the whole file, going by the `share` of it that filled these, so that they are seldom copied. */
function grown(offsets: Uint32Array, width: number, share: number): Uint32Array {
  const rows = offsets.length / width;
  const expected = rows < ROWS_TO_JUDGE_BY ? 0 : Math.ceil((1.1 * rows) / share);
  const longer = new Uint32Array(width * Math.max(2 * rows, expected));
  longer.set(offsets);
  return longer;
}

function rowError(lineNumber: number, records: Records, { delimiter, names }: Layout): Error {
  const text = describeValue(records.texts().join(delimiter));
  const line = `Line ${lineNumber} (${text})`;
  if (records.openQuote)
    return fileError(`${line} opens a quote that is never closed. Close it or remove it.`);
  const advice =
    records.width > names.length
      ? `Put quotes around any cell that contains ${describeValue(delimiter)}`
      : 'Complete the line or remove it; if it is the last, the file may have been cut short';
  const cells = records.width === 1 ? '1 cell' : `${records.width} cells`;
  return fileError(`${line} has ${cells}, but the table has ${names.length} columns. ${advice}.`);
}

/** Ends before a row from `unfinishedFrom` on that has an open quote: the next chunk may close it. */
export function splitCells(
  bytes: Uint8Array,
  layout: Layout,
  linesBefore = 0,
  unfinishedFrom = Infinity,
): Grid {
  const width = layout.names.length;
  // A delimiter at the end of the header adds a column that the rows need not have.
  const needed = layout.names[width - 1].startsWith('unnamed') ? width - 1 : width;
  const records = new Records(bytes, layout.delimiter, layout.offset);
  let starts: Uint32Array = new Uint32Array(width);
  let ends: Uint32Array = new Uint32Array(width);
  let cell = 0;
  let end = bytes.length;
  while (records.next()) {
    if (records.openQuote && records.offset >= unfinishedFrom) {
      end = records.offset;
      break;
    }
    if (records.openQuote || records.width < needed || records.filled > width) {
      if (records.isComment) continue;
      throw rowError(linesBefore + lineAt(bytes, records.offset), records, layout);
    }
    if (cell === starts.length) {
      [starts, ends] = [starts, ends].map((offsets) => grown(offsets, width, records.offset / bytes.length));
    }
    for (let column = 0; column < width; column++, cell++) {
      starts[cell] = column < records.width ? records.starts[column] : records.offset;
      ends[cell] = column < records.width ? records.ends[column] : records.offset;
    }
  }
  return { bytes, count: cell / width, width, starts, ends, linesBefore, end };
}

export function warnOfTotals(columns: Column[], count: number): string[] {
  const word = columns.map((column) => column.text(count - 1).trim()).find((text) => TOTAL.test(text));
  return word
    ? [`The last row says "${word}", and counts as a point. If it sums up the others, remove it.`]
    : [];
}

/** Reads text with commas, semicolons, tabs, bars or spaces between its cells. */
export async function readCsv(original: Uint8Array, options: ReadOptions): Promise<Table> {
  const { bytes, warnings } = await toUtf8(original, options.encoding);
  const layout = detectLayout(bytes, options);
  const { names, delimiter } = layout;
  const grid = splitCells(bytes, layout);
  const { count } = grid;
  if (count === 0) throw fileError(NO_ROWS);
  const columns = readColumns(grid, names, delimiter, options);
  warnings.push(...layout.warnings, ...warnOfTotals(columns, count));
  return { format: 'csv', count, columns, delimiter, warnings };
}
