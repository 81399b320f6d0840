import { MAX_LINE_BYTES } from '../../data/limits.ts';
import { LINE_FEED, lineAt, RETURN } from '../ascii.ts';
import { BLOCK_BYTES, type Blocks, joinBytes } from '../blocks.ts';
import { knownEncoding, toUtf8 } from '../encoding.ts';
import type { ReadOptions } from '../options.ts';
import { fileError, type Table } from '../table.ts';
import { readColumns, type Settled } from './columns.ts';
import { detectLayout, type Layout } from './layout.ts';
import { NO_ROWS, splitCells, warnOfTotals } from './read.ts';

/** A quote that is still open after this many bytes is taken to be a slip. */
const LONGEST_QUOTE = 2 ** 24;
/** A chunk has at least this many lines, since the first settles what each column holds. */
const LEAST_LINES = 128;

interface Text {
  readonly bytes: Uint8Array;
  readonly warnings: string[];
  readonly isLast: boolean;
}

/** Where the last whole line ends; 0 while the lines are too few. */
function endOfLines(bytes: Uint8Array): number {
  // A return at the very end may be the first half of a line end.
  const lineEnd = bytes.includes(LINE_FEED) ? LINE_FEED : RETURN;
  const searched = lineEnd === RETURN ? bytes.subarray(0, -1) : bytes;
  for (let lines = 0, at = 0; lines < LEAST_LINES && bytes.length < MAX_LINE_BYTES; lines++) {
    at = searched.indexOf(lineEnd, at) + 1;
    if (at === 0) return 0;
  }
  return searched.lastIndexOf(lineEnd) + 1;
}

/** The file as UTF-8, in pieces that end with a line. */
async function* wholeLines(blocks: Blocks, declared?: string): AsyncGenerator<Text> {
  const encoding = knownEncoding(await blocks.peek(BLOCK_BYTES), declared);
  const decoder = encoding && encoding !== 'utf-8' ? new TextDecoder(encoding) : undefined;
  let held: Uint8Array = new Uint8Array(0);
  for (let isLast = false; !isLast; ) {
    const block = await blocks.take(Math.max(BLOCK_BYTES, held.length));
    isLast = (await blocks.peek(1)).length === 0;
    const text = decoder ? new TextEncoder().encode(decoder.decode(block, { stream: !isLast })) : block;
    const bytes = joinBytes([held, text]);
    const end = isLast ? bytes.length : endOfLines(bytes);
    held = bytes.subarray(end);
    if (held.length > MAX_LINE_BYTES)
      throw fileError('A line is longer than 64 MiB, so this is no table of text.');
    if (end > 0 || isLast) yield { ...(await toUtf8(bytes.subarray(0, end), encoding && 'utf-8')), isLast };
  }
}

/** `readCsv` a chunk at a time. Layout, decimal marks and the kinds of the columns carry over. */
export async function* readCsvChunks(blocks: Blocks, options: ReadOptions): AsyncGenerator<Table> {
  const settled: Settled = { marks: [], kinds: [] };
  let layout: Layout | undefined;
  /** The start of a row whose quoted cell runs on into the next piece. */
  let unfinished: Uint8Array = new Uint8Array(0);
  let [linesBefore, rowCount] = [0, 0];
  for await (const { bytes: lines, warnings, isLast } of wholeLines(blocks, options.encoding)) {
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
