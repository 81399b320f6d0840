import { listNames } from './features.ts';
import type { ReadOptions } from './options.ts';
import { type Column, numberColumn, type Table, wordColumn } from './table.ts';
import { type Field, type ValueTable, valueTable } from './values.ts';

/** Stands for a column that no row of a chunk has. */
function gaps({ name, kind, numbers, vector }: Column, count: number): Column {
  if (kind !== 'number') return { ...wordColumn(name, count, () => ''), kind };
  const Numbers = numbers instanceof Float32Array ? Float32Array : Float64Array;
  return { ...numberColumn(name, new Numbers(count).fill(Number.NaN)), vector, text: () => '' };
}

/** `valueTable` for one chunk after another. Each has the columns of the first. */
export function valueChunks(
  format: Table['format'],
  options: ReadOptions,
): (fields: readonly Field[]) => ValueTable {
  let settled: ReadonlyMap<string, Column> | undefined;
  let firstRow = 0;
  return (fields) => {
    const table = valueTable(format, fields, options, { firstRow, settled });
    const found = new Map(table.columns.map((column) => [column.name, column]));
    const known = settled ?? found;
    settled = known;
    firstRow += table.count;
    const columns = Array.from(
      known.values(),
      (column) => found.get(column.name) ?? gaps(column, table.count),
    );
    const late = table.columns.filter(({ name, kind }) => kind !== 'empty' && !known.has(name));
    const names = listNames(late.map(({ name }) => name));
    return {
      ...table,
      columns,
      warnings: late.length > 0 ? [`Passed over ${names}, which the first chunk lacks.`] : [],
    };
  };
}
