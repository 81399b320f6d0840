import { lazyColumn, requireRecords, storedColumn, viewOf } from '../binary/records.ts';
import { SCALARS } from '../binary/scalars.ts';
import { type Column, distinctNames, SURPLUS_WARNING, type Table } from '../table.ts';
import { readExtraBytes } from './extra-bytes.ts';
import { type Field, POINT_FORMATS, scaling } from './fields.ts';
import { type Header, readHeader } from './header.ts';

export interface LasTable extends Table {
  readonly las: Header;
  /** The points as they are stored, but not compressed. */
  readonly points: Uint8Array;
}

const AXES = ['x', 'y', 'z'];

function fieldColumn(view: DataView, { count, stride }: Header, field: Field): Column {
  const { name, scalar, offset, bits, scale, origin, vector } = field;
  const stored = (row: number): number => scalar.read(view, offset + row * stride, true);
  if (bits) return lazyColumn(name, scalar, count, (row) => (stored(row) >> bits[0]) & ((1 << bits[1]) - 1));
  if (scale === undefined && origin === undefined) return storedColumn(view, count, { ...field, stride });
  const toValue = scaling(scale ?? 1, origin ?? 0);
  return Object.assign(
    lazyColumn(name, SCALARS.f8, count, (row) => toValue(stored(row))),
    { vector },
  );
}

/** Reads LAS 1.0 to 1.4, and the same compressed as LAZ. */
export async function readLas(bytes: Uint8Array): Promise<LasTable> {
  const header = readHeader(bytes);
  const { count, stride, pointOffset, isCompressed, scales, origins } = header;
  const end = header.extendedRecords[0]?.offset ?? bytes.length;
  requireRecords(count, isCompressed ? 0 : stride, pointOffset, end);
  const points = isCompressed
    ? await (await import('./laz.ts')).unpackLaz(bytes, header)
    : bytes.subarray(pointOffset, pointOffset + count * stride);

  const fields: Field[] = [
    ...AXES.map((name, axis) => ({
      name,
      scalar: SCALARS.i4,
      offset: 4 * axis,
      scale: scales[axis],
      origin: origins[axis],
    })),
    ...POINT_FORMATS[header.pointFormat].fields,
    ...readExtraBytes(header).fields,
  ];
  const names = distinctNames(fields.map(({ name }) => name));
  const columns = fields.map((field, index) =>
    fieldColumn(viewOf(points), header, { ...field, name: names[index] }),
  );
  const warnings = !isCompressed && pointOffset + (count + 1) * stride <= end ? [SURPLUS_WARNING] : [];
  return { format: 'las', count, columns, coordinates: AXES, las: header, points, warnings };
}
