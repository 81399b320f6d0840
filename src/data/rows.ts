import { describeValue, MassifError } from './errors.ts';
import { MAX_POINTS } from './limits.ts';

export interface FlatPoints {
  /** The coordinates, in row order. */
  readonly data: Float32Array | Float64Array;
  /** The number of columns. */
  readonly dims: number;
}
/** 32-bit floats in row order, on the device that was given to `createContext`. */
export interface DevicePoints {
  /** 32-bit floats in row order, with the usage `STORAGE` or `COPY_SRC`. */
  readonly buffer: GPUBuffer;
  /** The number of points. */
  readonly count: number;
  /** The number of columns. */
  readonly dims: number;
  /** Floats from the start of one point to the next, such as 4 for a `vec4` vertex; by default `dims`. */
  readonly stride?: number;
  /** Floats before the first point; by default 0. */
  readonly offset?: number;
}
export type HostPoints = readonly ArrayLike<number>[] | FlatPoints;
/** Rows of equal length, a flat array in row order, or a buffer on the GPU. */
export type Points = HostPoints | DevicePoints;

/** The caller's numbers in row order. Their shape is checked, their values are not. */
export interface Rows extends FlatPoints {
  /** The number of points. */
  readonly count: number;
}

export function inputError(message: string): MassifError {
  return new MassifError('INVALID_INPUT', message);
}

export function isDevicePoints(input: unknown): input is DevicePoints {
  return typeof input === 'object' && input !== null && 'buffer' in input && !ArrayBuffer.isView(input);
}

export function checkShape(count: number, dims: number): void {
  if (!Number.isInteger(dims) || dims < 1) {
    throw inputError(`"dims" must be a whole number, at least 1, not ${describeValue(dims)}.`);
  }
  if (count === 0) throw inputError('There are no points: give at least one row.');
  if (!Number.isInteger(count) || count < 0) {
    throw inputError(`"count" must be a whole number, at least 1, not ${describeValue(count)}.`);
  }
  if (count > MAX_POINTS) {
    throw new MassifError('TOO_LARGE', `There are ${count} points; one call takes at most ${MAX_POINTS}.`);
  }
}

/** The shape of an array of rows, and the way to a row's cells, which checks that it has that shape. */
export function cellRows(rows: readonly unknown[]): {
  count: number;
  dims: number;
  cellsOf(row: number): ArrayLike<unknown>;
} {
  const arrayAt = (row: number): ArrayLike<unknown> => {
    const cells = rows[row];
    if (Array.isArray(cells) || (ArrayBuffer.isView(cells) && 'length' in cells)) return cells as unknown[];
    throw inputError(`The point in row ${row} is ${describeValue(cells)}; give an array of numbers.`);
  };
  const count = rows.length;
  const dims = count > 0 ? arrayAt(0).length : 1;
  if (dims === 0) throw inputError('The point in row 0 has no columns; give at least one.');
  checkShape(count, dims);
  const cellsOf = (row: number): ArrayLike<unknown> => {
    const cells = arrayAt(row);
    if (cells.length === dims) return cells;
    throw inputError(`The point in row ${row} has ${cells.length} columns, but row 0 has ${dims}.`);
  };
  return { count, dims, cellsOf };
}

function fromArrays(rows: readonly unknown[]): Rows {
  const { count, dims, cellsOf } = cellRows(rows);
  const data = new Float64Array(count * dims);
  for (let row = 0; row < count; row++) {
    const cells = cellsOf(row);
    for (let column = 0; column < dims; column++) {
      // A gap becomes NaN, so that `invalid` decides about it.
      const cell = cells[column] ?? Number.NaN;
      if (typeof cell !== 'number') {
        const advice = typeof cell === 'string' ? ' For a table with categories, use mixedPeaks.' : '';
        throw inputError(
          `The value in row ${row}, column ${column} is ${describeValue(cell)}, not a number.${advice}`,
        );
      }
      data[row * dims + column] = cell;
    }
  }
  return { data, dims, count };
}

export function readRows(input: unknown): Rows {
  if (Array.isArray(input)) return fromArrays(input);
  if (typeof input !== 'object' || input === null || !('data' in input)) {
    const forms = 'an array of rows, { data, dims } or { buffer, count, dims }';
    throw inputError(`Points must be ${forms}, not ${describeValue(input)}.`);
  }
  const { data, dims } = input as FlatPoints;
  // By tag, since `instanceof` fails for arrays from another frame.
  if (!/Float(32|64)Array/.test(Object.prototype.toString.call(data))) {
    throw inputError(`"data" must be a Float32Array or a Float64Array, not ${describeValue(data)}.`);
  }
  checkShape(Math.ceil(data.length / dims), dims);
  if (data.length % dims !== 0) {
    throw inputError(`"data" holds ${data.length} numbers, which is no multiple of "dims" (${dims}).`);
  }
  return { data, dims, count: data.length / dims };
}

export function isNumberList(value: unknown): value is ArrayLike<number> {
  if (Array.isArray(value)) return Array.from(value).every((entry) => typeof entry === 'number');
  return ArrayBuffer.isView(value) && 'length' in value && !value.constructor.name.startsWith('Big');
}

/** How many rows points in any form claim to have, unchecked. */
export function rowCountOf(points: Points): number {
  const { count, length, data, dims } = Object(points);
  return count ?? length ?? data?.length / dims;
}
