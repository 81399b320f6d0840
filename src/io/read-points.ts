import { resolveOptions } from '../data/options.ts';
import type { Rows } from '../data/rows.ts';
import { chooseFeatures, interleave, type LeftOut } from './features.ts';
import { readerFor } from './formats.ts';
import { type ReadOptions, readOptions } from './options.ts';
import { nameOf, naming, readBytes, type Source } from './source.ts';
import type { Table } from './table.ts';

export interface FilePoints extends Rows {
  /** The name of each dimension of `data`. */
  readonly columns: string[];
  readonly leftOut: LeftOut[];
  /** What had to be guessed or passed over. */
  readonly warnings: string[];
  /** Every column of the file. Not enumerable, so that the rest can be posted to a worker. */
  readonly table: Table;
}

/** Reads a table or a scan. A missing value is NaN, so that a method's `invalid` decides about its row. */
export async function readPoints(source: Source, options?: ReadOptions): Promise<FilePoints> {
  const resolved = resolveOptions('readPoints', readOptions, options);
  const name = nameOf(source);
  try {
    const bytes = await readBytes(source);
    const read = await readerFor(bytes, name);
    const table = await read(bytes, resolved);
    const { used, leftOut } = chooseFeatures(table, resolved);
    const points = {
      data: interleave(used, table.count),
      dims: used.length,
      count: table.count,
      columns: used.map((column) => column.name),
      leftOut,
      warnings: [...table.warnings],
      table,
    };
    return Object.defineProperty(points, 'table', { enumerable: false });
  } catch (error) {
    throw naming(name, error);
  }
}
