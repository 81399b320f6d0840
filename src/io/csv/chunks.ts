import { lineAt } from '../ascii.ts';
import { type Blocks, joinBytes } from '../blocks.ts';
import { type Text, wholeLines } from '../lines.ts';
import type { ReadOptions } from '../options.ts';
import { fileError, type Table } from '../table.ts';
import { readColumns, type Settled } from './columns.ts';
import { detectLayout, type Layout } from './layout.ts';
import { NO_ROWS, splitCells, warnOfTotals } from './read.ts';

/** A quote that is still open after this many bytes is taken to be a slip. */
const LONGEST_QUOTE = 2 ** 24;

/** `readCsv` a chunk at a time. Layout, decimal marks and the kinds of the columns carry over. */
export async function* tableChunks(pieces: AsyncIterable<Text>, options: ReadOptions): AsyncGenerator<Table> {
  const settled: Settled = { marks: [], kinds: [] };
  let layout: Layout | undefined;
  /** The start of a row whose quoted cell runs on into the next piece. */
  let unfinished: Uint8Array = new Uint8Array(0);
  let [linesBefore, rowCount] = [0, 0];
  for await (const { bytes: lines, warnings, isLast } of pieces) {
    const bytes = joinBytes([unfinished, lines]);
    layout = layout ? { ...layout, offset: 0, warnings: [] } : detectLayout(bytes, options);
    const { names, delimiter } = layout;
    const grid = splitCells(bytes, layout, linesBefore, isLast ? Infinity : bytes.length - LONGEST_QUOTE);
    unfinished = bytes.subarray(grid.end);
    linesBefore += lineAt(bytes, grid.end) - 1;
    const { count } = grid;
    if (count === 0) continue;
    rowCount += count;
    const columns = readColumns(grid, names, delimiter, options, settled);
    warnings.push(...layout.warnings, ...(isLast ? warnOfTotals(columns, count) : []));
    yield { format: 'csv', count, columns, delimiter, warnings };
  }
  if (rowCount === 0) throw fileError(NO_ROWS);
}

export function readCsvChunks(blocks: Blocks, options: ReadOptions): AsyncGenerator<Table> {
  return tableChunks(wholeLines(blocks, options.encoding), options);
}
