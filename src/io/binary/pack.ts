import { type Color, clusterColor } from '../../data/palette.ts';
import type { Column } from '../table.ts';
import { viewOf } from './records.ts';
import { holds, isLongInteger, SCALARS, type Scalar, writeScalar } from './scalars.ts';

/** A field of the records that are being written. */
export interface Packed {
  readonly name: string;
  readonly scalar: Scalar;
  value(row: number): number | bigint;
}

const CHUNK_BYTES = 2 ** 20;

export function holdsAll(scalar: Scalar, { numbers }: Column): boolean {
  for (let row = 0; row < numbers.length; row++) if (!holds(scalar, numbers[row])) return false;
  return true;
}

/** A column in the type that it came in or, failing that, in one that changes none of its values. */
export function packed(column: Column, candidates = [column.scalar, SCALARS.i4, SCALARS.f4]): Packed {
  const { name, numbers, text } = column;
  const [first] = candidates;
  if (first && isLongInteger(first) && numbers.every((_, row) => /^-?\d+$/.test(text(row)))) {
    return { name, scalar: first, value: (row) => BigInt(text(row)) };
  }
  const scalar = candidates.find((type) => type && !isLongInteger(type) && holdsAll(type, column));
  return { name, scalar: scalar ?? SCALARS.f8, value: (row) => numbers[row] };
}

/** The colour of each row's cluster. */
export function rowColors(labels: ArrayLike<number>): (row: number) => Color {
  const colors: Color[] = [];
  return (row) => {
    colors[labels[row] + 1] ??= clusterColor(labels[row]);
    return colors[labels[row] + 1];
  };
}

export function recordSize(fields: readonly Pick<Packed, 'scalar'>[]): number {
  return fields.reduce((total, { scalar }) => total + scalar.size, 0);
}

export function writeFields(view: DataView, offset: number, fields: readonly Packed[], row: number): void {
  let at = offset;
  for (const { scalar, value } of fields) {
    writeScalar(view, at, scalar, value(row));
    at += scalar.size;
  }
}

/** Records of `stride` bytes, in pieces. `fill` finds each one zeroed. */
export function* recordChunks(
  count: number,
  stride: number,
  fill: (row: number, at: number, view: DataView, bytes: Uint8Array) => void,
): Generator<Uint8Array> {
  const rowsPerChunk = Math.ceil(CHUNK_BYTES / stride);
  for (let first = 0; first < count; first += rowsPerChunk) {
    const rows = Math.min(rowsPerChunk, count - first);
    const bytes = new Uint8Array(rows * stride);
    const view = viewOf(bytes);
    for (let row = 0; row < rows; row++) fill(first + row, row * stride, view, bytes);
    yield bytes;
  }
}

export function packRecords(fields: readonly Packed[], count: number): Generator<Uint8Array> {
  return recordChunks(count, recordSize(fields), (row, at, view) => writeFields(view, at, fields, row));
}
