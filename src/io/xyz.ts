import { LINE_FEED, lineAt, RETURN, SPACE } from './ascii.ts';
import { readCsv } from './csv/read.ts';
import { toUtf8 } from './encoding.ts';
import type { ReadOptions } from './options.ts';
import { DAMAGED, fileError, findAxes, type Table } from './table.ts';

/** What follows x, y and z in a PTS file, by its number of columns. */
const PTS_FIELDS: Readonly<Record<number, string[]>> = {
  4: ['intensity'],
  6: ['red', 'green', 'blue'],
  7: ['intensity', 'red', 'green', 'blue'],
  10: ['intensity', 'red', 'green', 'blue', 'nx', 'ny', 'nz'],
};

const isDigit = (byte: number): boolean => byte >= 48 && byte <= 57;
const endsLine = (byte = LINE_FEED): boolean => byte === LINE_FEED || byte === RETURN;

/** Blanks the line that gives the count of each scan, so that the other lines keep their numbers. */
function withoutCounts(original: Uint8Array): { bytes: Uint8Array; announced?: number; lastAt: number } {
  let bytes = original;
  let announced: number | undefined;
  let lastAt = 0;
  for (let at = 0; at < bytes.length; at++) {
    while (bytes[at] <= SPACE) at++;
    const start = at;
    let count = 0;
    for (; isDigit(bytes[at]); at++) count = 10 * count + bytes[at] - 48;
    while (bytes[at] <= SPACE && !endsLine(bytes[at])) at++;
    if (at > start && endsLine(bytes[at])) {
      if (bytes === original) bytes = Uint8Array.from(original);
      bytes.fill(SPACE, start, at);
      announced = (announced ?? 0) + count;
      lastAt = start;
    } else if (announced === undefined) break;
    while (!endsLine(bytes[at])) at++;
  }
  return { bytes, announced, lastAt };
}

async function readList(original: Uint8Array, options: ReadOptions, format: 'xyz' | 'pts'): Promise<Table> {
  const decoded = await toUtf8(original, options.encoding);
  const { bytes, announced, lastAt } = withoutCounts(decoded.bytes);
  const table = await readCsv(bytes, { ...options, encoding: 'utf-8' });
  if (announced !== undefined && announced !== table.count) {
    const claim = `Up to line ${lineAt(bytes, lastAt)} the file announces ${announced} points`;
    throw fileError(`${claim}, but it holds ${table.count}. ${DAMAGED}.`);
  }
  const numeric = table.columns.filter(({ kind }) => kind === 'number');
  const hasHeader = table.columns[0].name !== 'column1';
  const names = hasHeader ? [] : ['x', 'y', 'z', ...((format === 'pts' && PTS_FIELDS[numeric.length]) || [])];
  const columns = table.columns.map((column) => ({
    ...column,
    name: names[numeric.indexOf(column)] ?? column.name,
  }));
  const warnings = [...decoded.warnings, ...table.warnings];
  const coordinates =
    findAxes(columns) ??
    columns
      .filter(({ kind }) => kind === 'number')
      .slice(0, 3)
      .map(({ name }) => name);
  return { format, count: table.count, columns, coordinates, warnings };
}

/** A point a line, with its position first. */
export function readXyz(bytes: Uint8Array, options: ReadOptions): Promise<Table> {
  return readList(bytes, options, 'xyz');
}

export function readPts(bytes: Uint8Array, options: ReadOptions): Promise<Table> {
  return readList(bytes, options, 'pts');
}
