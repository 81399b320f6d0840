import {
  CompressionType,
  type DataType,
  getCompressionCodec,
  Precision,
  setCompressionCodec,
  Type,
  tableFromIPC,
} from '@uwdata/flechette';
import { decompressZstd } from 'hyparquet-compressors';
import type { ReadOptions } from '../options.ts';
import { DAMAGED, fileError, libraryError, type Table } from '../table.ts';
import { type Field, valueTable } from '../values.ts';
import { checkFile, checkStream, isWhole } from './check.ts';
import { unpackLz4Frame } from './lz4.ts';

export const MAGIC = 'ARROW1';
const DECODERS = [
  [CompressionType.LZ4_FRAME, unpackLz4Frame],
  [CompressionType.ZSTD, (bytes: Uint8Array) => decompressZstd(bytes)],
] as const;

function isSingle(type: DataType): boolean {
  if (type.typeId === Type.Float) return type.precision !== Precision.DOUBLE;
  return 'children' in type && type.children.every((child) => isSingle(child.type));
}

/** The library's codecs are shared with the caller's own use of it, so they are put back. */
function decode(bytes: Uint8Array): ReturnType<typeof tableFromIPC> {
  const before = DECODERS.map(([type]) => getCompressionCodec(type));
  try {
    for (const [type, unpack] of DECODERS)
      setCompressionCodec(type, { decode: unpack as never, encode: (plain) => plain });
    // Its columns are views, which must be aligned.
    const aligned = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
    return tableFromIPC(aligned, { useBigInt: true, useDate: true, useGeoJSON: true });
  } finally {
    for (const [index, [type]] of DECODERS.entries()) setCompressionCodec(type, before[index] as never);
  }
}

function decodeFields(bytes: Uint8Array): Field[] {
  const table = decode(bytes);
  return table.schema.fields.map(({ name, type }, index) => {
    const column = table.getChildAt(index);
    if (column.length !== table.numRows || !column.data.every((batch) => isWhole(batch, bytes.length))) {
      throw fileError(
        `Column "${name}" does not hold the ${table.numRows} rows that are announced. ${DAMAGED}.`,
      );
    }
    return { name, values: column.toArray(), isSingle: isSingle(type) };
  });
}

/** The messages must have been checked. */
export function readFields(bytes: Uint8Array): Field[] {
  try {
    return decodeFields(bytes);
  } catch (cause) {
    throw libraryError('Arrow', cause);
  }
}

export const noEndWarning = (count: number): string =>
  `The Arrow stream has no end mark after row ${count}, so it may have been cut short.`;

/** Reads Arrow's file format (Feather 2) and its stream format. */
export function readArrow(bytes: Uint8Array, options: ReadOptions): Table {
  const [start, end] = [bytes.subarray(0, 6), bytes.subarray(-6)].map((part) => String.fromCharCode(...part));
  if (start === MAGIC && end !== MAGIC)
    throw fileError(`The file ends at byte ${bytes.length} with no Arrow footer. ${DAMAGED}.`);
  (start === MAGIC ? checkFile : checkStream)(bytes);
  const table = valueTable('arrow', readFields(bytes), options);
  const hasEnd = start === MAGIC || end === '\xff\xff\0\0\0\0';
  return hasEnd ? table : { ...table, warnings: [noEndWarning(table.count)] };
}
