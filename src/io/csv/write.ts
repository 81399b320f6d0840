import { type Column, distinctNames, type Table } from '../table.ts';
import type { Draft } from '../writing.ts';
import { isNumber } from './spelling.ts';

const CELLS_PER_CHUNK = 2 ** 16;
/** A lone dash is a gap, and no spreadsheet runs it. */
const FORMULA = /^(\s*[=+@]|\s*-+[^-]|[\t\r])/;

/** A spreadsheet shows a cell that starts with an apostrophe as text. */
function disarm(text: string): string {
  return FORMULA.test(text) && !isNumber(text.trim()) ? `'${text}` : text;
}

/** The table's rows with a last column `cluster`, in pieces. A later chunk of a file has no header. */
export function* writeCsv(
  table: Table,
  labels: ArrayLike<number>,
  delimiter: string,
  withHeader = true,
): Generator<string> {
  const needsQuotes = new RegExp(`["\\r\\n${delimiter}]|^\\s|\\s$`);
  const quote = (text: string): string => (needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const spell = ({ text, numbers }: Column, row: number): string =>
    quote(Number.isNaN(numbers[row]) ? disarm(text(row)) : text(row));

  // Named first, so that an older `cluster` column is the one that gets a number.
  const [last, ...names] = distinctNames(['cluster', ...table.columns.map(({ name }) => name)]);
  if (withHeader) yield `${[...names, last].map((name) => quote(disarm(name))).join(delimiter)}\n`;
  const rowsPerChunk = Math.ceil(CELLS_PER_CHUNK / table.columns.length);
  for (let first = 0; first < table.count; first += rowsPerChunk) {
    let chunk = '';
    for (let row = first; row < Math.min(first + rowsPerChunk, table.count); row++) {
      for (const column of table.columns) chunk += spell(column, row) + delimiter;
      chunk += `${labels[row]}\n`;
    }
    yield chunk;
  }
}

/** Semicolons stay, since whoever saved them has a spreadsheet that expects them. */
export function draftCsv(table: Table): Draft {
  const delimiter = table.delimiter === ';' ? ';' : ',';
  return { warnings: [], write: (labels, isFirst) => writeCsv(table, labels, delimiter, isFirst) };
}

export function draftTsv(table: Table): Draft {
  return { warnings: [], write: (labels, isFirst) => writeCsv(table, labels, '\t', isFirst) };
}
