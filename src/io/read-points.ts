import type { Rows } from '../data/rows.ts';
import { resolveOptions } from '../define/options.ts';
import { chooseFeatures, type Features, interleave, type LeftOut, tableRows } from './features.ts';
import { openFile } from './open.ts';
import { type ReadOptions, readOptions } from './options.ts';
import { nameOf, naming, type Source } from './source.ts';
import type { Cell, Table } from './table.ts';

/** What `readPoints` gives. It serves as the points of any function. */
export interface FilePoints extends Rows {
  /** The name of each dimension of `data`. */
  readonly columns: string[];
  /** The file's other columns, and why each was left out. */
  readonly leftOut: LeftOut[];
  /** Where `categories` found some: the same columns as numbers, strings and nulls, to pass in place of the points. */
  readonly rows?: Cell[][];
  /** What had to be guessed or passed over. */
  readonly warnings: string[];
  /** Every column of the file. Not enumerable, so that the rest can be posted to a worker. */
  readonly table: Table;
}

export function filePoints(table: Table, features: Features): FilePoints {
  const { used, leftOut } = features;
  const points = {
    data: interleave(used, table.count),
    dims: used.length,
    count: table.count,
    columns: used.map((column) => column.name),
    leftOut,
    ...(features.categorical.size > 0 ? { rows: tableRows(features, table.count) } : {}),
    warnings: [...table.warnings],
    table,
  };
  return Object.defineProperty(points, 'table', { enumerable: false });
}

/** Reads a table or a scan. A missing value is NaN, so that a method's `invalid` decides about its row. */
export async function readPoints(source: Source, options?: ReadOptions): Promise<FilePoints> {
  const resolved = resolveOptions('readPoints', readOptions, options);
  const name = nameOf(source);
  try {
    const file = await openFile(source, resolved);
    const table = await file.readWhole().finally(file.close);
    return filePoints(table, chooseFeatures(table, resolved));
  } catch (error) {
    throw naming(name, error);
  }
}
