import { holdsAll, type Packed, packed } from '../binary/pack.ts';
import { viewOf } from '../binary/records.ts';
import { SCALARS, writeScalar } from '../binary/scalars.ts';
import { type Column, fileError, type Table } from '../table.ts';
import { headerWord, scanColumns } from '../writing.ts';
import { isExtraBytes, readExtraBytes } from './extra-bytes.ts';
import { type Field, POINT_FORMATS, WITH_COLOR } from './fields.ts';
import { fitGrid, type Grid } from './grid.ts';
import { AT, HEADER_SIZES, type LasRecord } from './header.ts';
import type { LasTable } from './read.ts';

/** The input as LAS, before colours and labels are added. */
export interface Cloud {
  /** Complete but for the layout of the file. */
  readonly header: Uint8Array;
  readonly pointFormat: number;
  readonly records: readonly LasRecord[];
  readonly extendedRecords: readonly LasRecord[];
  /** The rows that are written, unless all are. */
  readonly rows?: Uint32Array;
  /** The extra fields that `fill` writes, and the size of a point with them. */
  readonly descriptors: readonly Uint8Array[];
  readonly size: number;
  /** Extra fields to come after those. */
  readonly extras: readonly Packed[];
  readonly warnings: string[];
  fill(row: number, at: number, view: DataView, bytes: Uint8Array): void;
}

const CHANNELS = ['red', 'green', 'blue'];
const NEW_FORMAT = 7;
const WKT_PROJECTION = 16;
const RETURNS_AT = 14;

/** The records of LAZ and COPC describe a compression that is gone. */
const isKept = (record: LasRecord): boolean =>
  !isExtraBytes(record) && !['laszip encoded', 'copc'].includes(record.user);

/** Every byte of a point is kept, and a gap is opened where the format has no colour. */
export function keptCloud({ las, points, columns }: LasTable): Cloud {
  const { stride } = las;
  const pointFormat = WITH_COLOR[las.pointFormat];
  const { size, fields } = POINT_FORMATS[pointFormat];
  const gap = size - POINT_FORMATS[las.pointFormat].size;
  const gapAt = fields.find(({ name }) => name === 'red')?.offset ?? size;
  const header = new Uint8Array(las.bytes);
  // Colours came with LAS 1.2.
  header[AT.minorVersion] = Math.max(las.minorVersion, 2);
  const colors = gap > 0 ? [] : columns.filter(({ name }) => CHANNELS.includes(name));
  return {
    header,
    pointFormat,
    records: las.records.filter(isKept),
    extendedRecords: las.extendedRecords.filter(isKept),
    descriptors: readExtraBytes(las).descriptors,
    size: stride + gap,
    extras: colors.map((column) => packed(column)),
    warnings: [],
    fill(row, at, _, bytes) {
      for (let i = 0; i < stride; i++) bytes[at + (i < gapAt ? i : i + gap)] = points[row * stride + i];
    },
  };
}

function newHeader(grids: readonly Grid[], returns: readonly number[], count: number): Uint8Array {
  const header = new Uint8Array(HEADER_SIZES[4]);
  const view = viewOf(header);
  header.set(new TextEncoder().encode('LASF'));
  header.set(new TextEncoder().encode('OTHER'), AT.system);
  header.set([1, 4], AT.majorVersion);
  header[AT.globalEncoding] = WKT_PROJECTION;
  view.setUint16(AT.headerSize, header.length, true);
  view.setBigUint64(AT.count, BigInt(count), true);
  for (const [index, total] of returns.entries())
    view.setBigUint64(AT.countsByReturn + 8 * index, BigInt(total), true);
  for (const [axis, { scale, origin, low, high }] of grids.entries()) {
    view.setFloat64(AT.scales + 8 * axis, scale, true);
    view.setFloat64(AT.origins + 8 * axis, origin, true);
    view.setFloat64(AT.bounds + 16 * axis, high, true);
    view.setFloat64(AT.bounds + 16 * axis + 8, low, true);
  }
  return header;
}

function fits(column: Column, { name, scalar, bits }: Field): boolean {
  if (column.name !== name || CHANNELS.includes(name) || !holdsAll(scalar, column)) return false;
  return !bits || column.numbers.every((value) => value < 2 ** bits[1]);
}

/** LAS 1.4 from any other format. A column goes into the field of its name if its values fit. */
export function newCloud(table: Table, used: readonly string[]): Cloud {
  const { position, others, warnings } = scanColumns(table, used, 'LAS');
  const rows = Uint32Array.from({ length: table.count }, (_, row) => row).filter((row) =>
    position.every(({ numbers }) => Number.isFinite(numbers[row])),
  );
  if (rows.length === 0) throw fileError('No row has a whole position, so there is nothing to write as LAS.');
  if (rows.length < table.count)
    warnings.push(
      `LAS cannot hold a point with no position, so it lacks ${table.count - rows.length} of the rows.`,
    );
  const grids = position.map((column) => fitGrid(column, rows));
  const rounded = grids.flatMap(({ isExact }, axis) =>
    isExact ? [] : { ...packed(position[axis]), name: 'xyz'[axis] },
  );
  if (rounded.length > 0) {
    const error = Math.max(...grids.map(({ isExact, scale }) => (isExact ? 0 : scale / 2))).toPrecision(1);
    const names = rounded.map(({ name }) => `original_${name}`).join(', ');
    warnings.push(
      `LAS puts points on a grid, which moved them by up to ${error}. The exact values are in ${names}.`,
    );
  }

  const { size, fields } = POINT_FORMATS[NEW_FORMAT];
  const standard = fields.flatMap((field) =>
    others.filter((column) => fits(column, field)).map((column) => ({ field, column })),
  );
  const rest = others.filter((other) => !standard.some(({ column }) => column === other));
  const returnNumbers = standard.find(({ field }) => field.name === 'return_number')?.column.numbers;
  const hasReturnCounts = standard.some(({ field }) => field.name === 'number_of_returns');
  const returns = new Array<number>(16).fill(0);
  for (const row of rows) returns[returnNumbers?.[row] ?? 1]++;
  return {
    header: newHeader(grids, returns.slice(1), rows.length),
    pointFormat: NEW_FORMAT,
    records: [],
    extendedRecords: [],
    rows,
    descriptors: [],
    size,
    extras: [...rounded, ...rest.map((column) => ({ ...packed(column), name: headerWord(column.name) }))],
    warnings,
    fill(row, at, view, bytes) {
      for (let axis = 0; axis < 3; axis++)
        writeScalar(view, at + 4 * axis, SCALARS.i4, grids[axis].stored(row));
      // Where the input does not say, a point is the first return of its pulse, and the last.
      const returnNumber = returnNumbers?.[row] ?? 1;
      bytes[at + RETURNS_AT] = returnNumber | (hasReturnCounts ? 0 : returnNumber << 4);
      for (const { field, column } of standard) {
        if (field.bits) bytes[at + field.offset] |= column.numbers[row] << field.bits[0];
        else writeScalar(view, at + field.offset, field.scalar, column.numbers[row]);
      }
    },
  };
}
