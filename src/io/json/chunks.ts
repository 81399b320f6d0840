import { MAX_JSON_BYTES } from '../../data/limits.ts';
import { LINE_FEED, lineAt } from '../ascii.ts';
import { BLOCK_BYTES, type Blocks } from '../blocks.ts';
import { wholeLines } from '../lines.ts';
import type { ReadOptions } from '../options.ts';
import type { Table } from '../table.ts';
import { valueChunks } from '../value-chunks.ts';
import type { ValueTable } from '../values.ts';
import { isGeoJson } from './geojson.ts';
import { parseJson, parseLines, requireJsonSize } from './parse.ts';
import { fieldsOfRows } from './read.ts';

/** The values on the whole lines of the first block, unless a value spans lines. */
async function leadingValues(blocks: Blocks): Promise<unknown[]> {
  const start = await blocks.peek(BLOCK_BYTES);
  return parseLines(start.subarray(0, start.lastIndexOf(LINE_FEED) + 1)) ?? [];
}

/** Refuses, before it is read, a file that is one value and too long for that. */
export async function requireLinesIfLong(blocks: Blocks): Promise<void> {
  const size = blocks.slices?.size ?? 0;
  if (size > MAX_JSON_BYTES && (await leadingValues(blocks)).length === 0) requireJsonSize(size);
}

async function* lineChunks(blocks: Blocks, options: ReadOptions): AsyncGenerator<Table> {
  const nextTable = valueChunks('json', options);
  let first: ValueTable | undefined;
  let [line, row] = [1, 0];
  for await (const { bytes, warnings } of wholeLines(blocks, options.encoding)) {
    const rows = parseJson(bytes, line);
    line += lineAt(bytes, bytes.length) - 1;
    if (rows.length === 0) continue;
    const names = first?.fields.map(({ name }) => name);
    const table = nextTable(fieldsOfRows(rows, options, names, row));
    first ??= table;
    row += table.count;
    yield { ...table, warnings: [...warnings, ...table.warnings] };
  }
}

/** Nothing, unless the file has a row a line. */
export async function readJsonChunks(
  blocks: Blocks,
  options: ReadOptions,
): Promise<AsyncIterable<Table> | undefined> {
  const values = await leadingValues(blocks);
  return values.length > 1 && !isGeoJson(values[0]) ? lineChunks(blocks, options) : undefined;
}
