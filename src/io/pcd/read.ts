import { lazyColumn, requireRecords, storedColumn, viewOf } from '../binary/records.ts';
import { isLongInteger, SCALARS } from '../binary/scalars.ts';
import { asciiBody, type Body } from '../ply/body.ts';
import type { Element } from '../ply/header.ts';
import {
  type Column,
  DAMAGED,
  distinctNames,
  fileError,
  findAxes,
  numberColumn,
  SURPLUS_WARNING,
  type Table,
} from '../table.ts';
import { type Field, type Header, readHeader } from './header.ts';
import { unpackLzf } from './lzf.ts';

export interface PcdTable extends Table {
  readonly pcd: Header;
}

/** One value of a field. */
interface Entry {
  readonly name: string;
  readonly field: Field;
  readonly vector?: string;
  /** The bytes of a record before the field, and those of the field before this value. */
  readonly fieldOffset: number;
  readonly innerOffset: number;
}

const PADDING = '_';
const CHANNEL_SHIFTS = { red: 16, green: 8, blue: 0, alpha: 24 };

const isColor = ({ name, scalar, length }: Field): boolean =>
  /^rgba?$/.test(name) && scalar.size === 4 && length === 1;
export const sizeOf = (fields: readonly Field[]): number =>
  fields.reduce((total, { scalar, length }) => total + scalar.size * length, 0);

function entriesOf(fields: readonly Field[]): Entry[] {
  let next = 0;
  return fields.flatMap((field) => {
    const fieldOffset = next;
    next += sizeOf([field]);
    const vector = field.length > 1 ? field.name : undefined;
    return Array.from({ length: field.length }, (_, index) => ({
      name: vector ? `${vector}[${index}]` : field.name,
      field,
      vector,
      fieldOffset,
      innerOffset: index * field.scalar.size,
    }));
  });
}

/** Older writers spell a colour as the float that has its bits, and newer ones as an integer. */
function colorBits(numbers: Float64Array): Float64Array {
  const single = new Float32Array(1);
  const bits = new Uint32Array(single.buffer);
  return numbers.map((value) => {
    single[0] = value;
    return Number.isInteger(value) && value >= -(2 ** 31) && value < 2 ** 32 ? value >>> 0 : bits[0];
  });
}

/** The points, as the reader of PLY's text takes them. */
export function pointElement({ count, fields }: Header): Element {
  const properties = entriesOf(fields).map(({ name, field }) => ({ name, type: field.scalar }));
  return { name: 'point', count, properties };
}

export function textColumns(body: Body, header: Header): Column[] {
  const { count } = header;
  const [entries, element] = [entriesOf(header.fields), pointElement(header)];
  body.requireRoomFor(element);
  const targets = entries.map(() => new Float64Array(count));
  const digits = entries.map(({ field }) =>
    isLongInteger(field.scalar) ? new Map<number, string>() : undefined,
  );
  body.read(element, targets, digits);
  return entries.map(({ name, field, vector }, index) => ({
    ...numberColumn(name, isColor(field) ? colorBits(targets[index]) : targets[index]),
    scalar: field.scalar,
    vector,
    ...(digits[index] && { text: (row: number) => digits[index]?.get(row) ?? String(targets[index][row]) }),
  }));
}

function unpack(bytes: Uint8Array, { count, fields, offset }: Header): Uint8Array {
  const start = offset + 8;
  const end = start + (start > bytes.length ? 0 : viewOf(bytes).getUint32(offset, true));
  if (end > bytes.length) {
    throw fileError(
      `The file ends at byte ${bytes.length}, but its compressed points run to byte ${end}. ${DAMAGED}.`,
    );
  }
  const length = viewOf(bytes).getUint32(offset + 4, true);
  if (length !== count * sizeOf(fields)) {
    const held = Math.floor(length / sizeOf(fields));
    throw fileError(
      `The header announces ${count} points, but the block at byte ${offset} holds ${held}. ${DAMAGED}.`,
    );
  }
  return unpackLzf(bytes, start, end, length);
}

export function binaryColumns(points: Uint8Array, { count, fields, encoding }: Header): Column[] {
  const isPacked = encoding === 'binary_compressed';
  const size = sizeOf(fields);
  const view = viewOf(points);
  // Compressed points lie field after field.
  return entriesOf(fields).map(({ name, field, vector, fieldOffset, innerOffset }) =>
    storedColumn(view, count, {
      name,
      vector,
      scalar: isColor(field) ? SCALARS.u4 : field.scalar,
      offset: (isPacked ? count : 1) * fieldOffset + innerOffset,
      stride: isPacked ? sizeOf([field]) : size,
    }),
  );
}

/** PCL fills the last page with zeros. */
export const isSurplus = (after: Uint8Array): boolean => after.some((byte) => byte > 13);

function channelsOf(color: Column, count: number): Column[] {
  return Object.entries(CHANNEL_SHIFTS)
    .slice(0, color.name.length)
    .map(([name, shift]) =>
      lazyColumn(name, SCALARS.u1, count, (row) => (color.numbers[row] >>> shift) & 255),
    );
}

export function cloudTable({ count, fields }: Header, stored: Column[], hasMore: boolean): Table {
  const found = entriesOf(fields).flatMap(({ field }, index) => {
    if (field.name === PADDING) return [];
    return isColor(field) ? channelsOf(stored[index], count) : stored[index];
  });
  const names = distinctNames(found.map(({ name }) => name));
  const columns = found.map((column, index) => Object.assign(column, { name: names[index] }));
  return {
    format: 'pcd',
    count,
    columns,
    coordinates: findAxes(columns),
    warnings: hasMore ? [SURPLUS_WARNING] : [],
  };
}

function readBody(bytes: Uint8Array, header: Header): Table {
  const { count, fields, encoding, offset } = header;
  if (encoding === 'binary_compressed')
    return cloudTable(header, binaryColumns(unpack(bytes, header), header), false);
  if (encoding === 'ascii') {
    const body = asciiBody(bytes, offset);
    return cloudTable(header, textColumns(body, header), body.hasMore());
  }
  requireRecords(count, sizeOf(fields), offset, bytes.length);
  const points = bytes.subarray(offset);
  return cloudTable(
    header,
    binaryColumns(points, header),
    isSurplus(points.subarray(count * sizeOf(fields))),
  );
}

export function readPcd(bytes: Uint8Array): PcdTable {
  const header = readHeader(bytes);
  return { ...readBody(bytes, header), pcd: header };
}
