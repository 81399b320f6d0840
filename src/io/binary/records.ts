import { type Column, DAMAGED, fileError, spellSingle } from '../table.ts';
import { isLongInteger, type Scalar } from './scalars.ts';

/** Where a column's values lie: the first at `offset`, and each `stride` bytes after the one before. */
export interface Placement {
  readonly name: string;
  readonly scalar: Scalar;
  readonly offset: number;
  readonly stride: number;
  readonly bigEndian?: boolean;
  readonly vector?: string;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Text in a slot of fixed width, which ends at the first zero byte. */
export function paddedText(bytes: Uint8Array, offset: number, width: number): string {
  return new TextDecoder().decode(bytes.subarray(offset, offset + width)).split('\0')[0];
}

/** Refuses a count that the bytes from `start` to `end` are too few for. */
export function requireRecords(count: number, stride: number, start: number, end: number): void {
  if (count === 0) throw fileError('The header announces 0 points.');
  if (start + count * stride <= end) return;
  const whole = Math.max(0, Math.floor((end - start) / stride));
  throw fileError(
    `The header announces ${count} points, but the data ends at byte ${end}, after ${whole} of them. ${DAMAGED}.`,
  );
}

/** Its numbers are gathered when first asked for, since most fields of a scan never are. */
export function lazyColumn(name: string, scalar: Scalar, count: number, at: (row: number) => number): Column {
  let numbers: Float32Array | Float64Array | undefined;
  const spell = scalar.kind === 'f' && scalar.fitsSingle ? spellSingle : String;
  return {
    name,
    kind: 'number',
    scalar,
    get numbers() {
      if (numbers) return numbers;
      numbers = new (scalar.fitsSingle ? Float32Array : Float64Array)(count);
      for (let row = 0; row < count; row++) numbers[row] = at(row);
      return numbers;
    },
    cell: (row) => (Number.isNaN(at(row)) ? null : at(row)),
    text: (row) => spell(at(row)),
  };
}

export function storedColumn(view: DataView, count: number, placement: Placement): Column {
  const { name, scalar, offset, stride, vector } = placement;
  const little = !placement.bigEndian;
  const column = lazyColumn(name, scalar, count, (row) => scalar.read(view, offset + row * stride, little));
  const getter = scalar.kind === 'u' ? 'getBigUint64' : 'getBigInt64';
  const allDigits = (row: number): string => String(view[getter](offset + row * stride, little));
  return Object.assign(column, { vector }, isLongInteger(scalar) && { text: allDigits });
}
