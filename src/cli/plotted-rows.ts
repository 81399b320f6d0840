import type { FlatPoints } from '../data/rows.ts';
import type { FilePoints } from '../io/index.ts';
import type { Cell } from '../io/table.ts';

interface Part extends FlatPoints {
  readonly labels: Int32Array;
  /** It holds the file's rows `firstRow`, `firstRow` + `stride` and so on. */
  readonly firstRow: number;
  readonly stride: number;
}

/** The numbers that are held of a file that is read in chunks. */
const MOST_VALUES = 2 ** 22;
const MOST_CATEGORIES = 20;

/** Numbers as they are, and a column of 0 and 1 for each of a column's commonest categories. */
function withIndicators(rows: readonly Cell[][], names: readonly string[]) {
  const columns = names.flatMap((name, column) => {
    const counts = new Map<string, number>();
    for (const { [column]: cell } of rows)
      if (typeof cell === 'string') counts.set(cell, (counts.get(cell) ?? 0) + 1);
    if (counts.size === 0) return [{ name, read: (cells: Cell[]) => Number(cells[column] ?? Number.NaN) }];
    return [...counts]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MOST_CATEGORIES)
      .map(([category]) => ({
        name: `${name} = ${category}`,
        read: (cells: Cell[]) => Number(cells[column] === category),
      }));
  });
  const dims = columns.length;
  const data = new Float64Array(rows.length * dims).map((_, at) =>
    columns[at % dims].read(rows[Math.floor(at / dims)]),
  );
  return { data, dims, columns: columns.map(({ name }) => name) };
}

/** Keeps the rows whose number in the file is a multiple of `stride`. */
function thinned(part: Part, stride: number): Part {
  if (stride === part.stride) return part;
  const { dims } = part;
  const firstRow = Math.ceil(part.firstRow / stride) * stride;
  const [first, step] = [(firstRow - part.firstRow) / part.stride, stride / part.stride];
  const count = Math.max(0, Math.ceil((part.labels.length - first) / step));
  const labels = new Int32Array(count).map((_, row) => part.labels[first + row * step]);
  const data = new Float64Array(count * dims).map(
    (_, at) => part.data[(first + Math.floor(at / dims) * step) * dims + (at % dims)],
  );
  return { data, dims, labels, firstRow, stride };
}

/** The rows for a scatter plot: all of a whole file, or evenly spaced ones of many chunks. */
export class PlottedRows {
  private parts: Part[] = [];
  private columns: string[] = [];
  private hasCategories = false;
  private rowCount = 0;
  private stride = 1;

  add(points: FilePoints, labels: Int32Array): void {
    const { data, dims, columns } = points.rows ? withIndicators(points.rows, points.columns) : points;
    this.columns = columns;
    this.hasCategories = points.rows !== undefined;
    this.parts.push({ data, dims, labels, firstRow: this.rowCount, stride: 1 });
    this.rowCount += labels.length;
    while (this.parts.length > 1 && (this.rowCount * dims) / this.stride > MOST_VALUES) this.stride *= 2;
    this.parts = this.parts.map((part) => thinned(part, this.stride));
  }

  gather() {
    const { parts, columns, stride, hasCategories } = this;
    const dims = columns.length;
    if (parts.length === 1)
      return { points: parts[0], labels: parts[0].labels, columns, stride, hasCategories };
    const labels = new Int32Array(Math.ceil(this.rowCount / stride));
    const data = new Float64Array(labels.length * dims);
    for (const part of parts) {
      labels.set(part.labels, part.firstRow / stride);
      data.set(part.data, (part.firstRow / stride) * dims);
    }
    return { points: { data, dims }, labels, columns, stride, hasCategories };
  }
}
