import type { Prepared } from './prepare.ts';

/**
 * How a result's field depends on the numbering of the points, which changes when rows are skipped:
 * it has entries for each point, its entries are rows, or both (a parent, a list of neighbours).
 */
export type RowField = 'perPoint' | 'rows' | 'rowsPerPoint';

type NumberArray = Float32Array | Float64Array | Int32Array | Uint32Array | Uint8Array;
type Numbering = Pick<Prepared, 'kept' | 'rowCount'>;

/** A skipped row gets NaN, or −1, or 0, as the type allows. */
function spread(values: NumberArray, { kept, rowCount }: Numbering, widthIfEmpty: number): NumberArray {
  const width = kept.length > 0 ? values.length / kept.length : widthIfEmpty;
  const all = new (values.constructor as new (length: number) => NumberArray)(rowCount * width);
  all.fill(values instanceof Int32Array ? -1 : Number.NaN);
  for (let first = 0, end = 1; first < kept.length; first = end++) {
    while (end < kept.length && kept[end] === kept[end - 1] + 1) end++;
    all.set(values.subarray(first * width, end * width), kept[first] * width);
  }
  return all;
}

function renumbered(points: NumberArray, { kept }: Numbering): NumberArray {
  const rows = points.slice();
  for (let i = 0; i < rows.length; i++) if (rows[i] >= 0) rows[i] = kept[rows[i]];
  return rows;
}

/** The result with the listed fields in the caller's numbering of the rows. */
export function restoreRows<Result extends object>(
  result: Result,
  fields: Readonly<Record<string, RowField>>,
  numbering: Numbering,
  widthIfEmpty = 1,
): Result {
  if (numbering.kept.length === numbering.rowCount) return result;
  const restored = { ...result } as Record<string, NumberArray | undefined>;
  for (const [name, kind] of Object.entries(fields)) {
    let values = restored[name];
    if (!values) continue;
    if (kind !== 'perPoint') values = renumbered(values, numbering);
    restored[name] = kind === 'rows' ? values : spread(values, numbering, widthIfEmpty);
  }
  return restored as Result;
}
