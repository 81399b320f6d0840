import { type Placement, paddedText, requireRecords, storedColumn, viewOf } from '../binary/records.ts';
import { findScalar, SCALARS, type Scalar } from '../binary/scalars.ts';
import {
  type Column,
  distinctNames,
  fileError,
  findAxes,
  requireWidth,
  SURPLUS_WARNING,
  type Table,
  wordColumn,
} from '../table.ts';
import { longestVectors } from '../values.ts';
import { type Field, type Header, product, readHeader } from './header.ts';

const NOT_A_TIME = -(2n ** 63n);

/** `np.longdouble` on x86: 80 bits, padded to 16 bytes. */
const EXTENDED: Scalar = {
  ...SCALARS.f8,
  read(view, at) {
    const top = view.getUint16(at + 8, true);
    const fraction = Number(view.getBigUint64(at, true)) / 2 ** 63;
    // Other machines' long doubles lack this leading bit.
    if (fraction > 0 && fraction < 1)
      throw fileError(`The long double at byte ${at} cannot be read. Save the array as float64.`);
    if ((top & 0x7fff) === 0x7fff && fraction !== 1) return Number.NaN;
    return (top >> 15 ? -1 : 1) * fraction * 2 ** ((top & 0x7fff) - 16383);
  },
};

/** A span of time, whose lowest value stands for a gap. */
const DURATION: Scalar = {
  ...SCALARS.f8,
  read: (view, at, little) =>
    view.getBigInt64(at, little) === NOT_A_TIME ? Number.NaN : SCALARS.i8.read(view, at, little),
};

function scalarOf({ kind, size, bigEndian }: Field): Scalar {
  if (kind === 'm' && size === 8) return DURATION;
  if (kind === 'f' && size === 16 && !bigEndian) return EXTENDED;
  const scalar = findScalar({ b: 'u', M: 'i' }[kind] ?? kind, size);
  if (scalar) return scalar;
  throw fileError(`The array has the type "${kind}${size}", which cannot be read. Save it as float64.`);
}

function fieldColumn(
  bytes: Uint8Array,
  count: number,
  field: Field,
  place: Omit<Placement, 'scalar'>,
): Column {
  const { kind, size, bigEndian } = field;
  const { name, offset, stride } = place;
  const view = viewOf(bytes);
  if (kind === 'S') return wordColumn(name, count, (row) => paddedText(bytes, offset + row * stride, size));
  if (kind === 'U') {
    return wordColumn(name, count, (row) => {
      const codes = Array.from({ length: size / 4 }, (_, i) =>
        view.getUint32(offset + row * stride + 4 * i, !bigEndian),
      );
      return codes.map((code) => (code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : '')).join('');
    });
  }
  const column = storedColumn(view, count, { ...place, scalar: scalarOf(field), bigEndian });
  if (kind !== 'M') return column;
  return wordColumn(name, count, (row) => column.text(row).replace(String(NOT_A_TIME), ''), 'date');
}

/** The place in column-major order of the entry that is `index`th in row-major order. */
function transposed(index: number, sides: readonly number[]): number {
  let place = 0;
  let rest = index;
  for (const side of sides.toReversed()) {
    place = place * side + (rest % side);
    rest = Math.floor(rest / side);
  }
  return place;
}

/** The first axis counts the points, and any others are flattened into `width` items. */
export interface Layout {
  readonly count: number;
  readonly width: number;
  readonly itemSize: number;
  readonly stride: number;
}

export function layOut({ fields, isStructured, shape }: Header): Layout {
  const [count = 1, ...sides] = shape;
  const width = product(sides);
  const itemSize = fields.reduce((total, { size, length }) => total + size * length, 0);
  if (width * itemSize === 0) throw fileError(`The array of shape (${shape.join(', ')}) holds no values.`);
  if (isStructured && width > 1)
    throw fileError('A structured array must have one axis. Save array.ravel().');
  return { count, width, itemSize, stride: width * itemSize };
}

/** `bytes` holds `count` of the array's rows, in its order of axes. */
export function arrayTable(bytes: Uint8Array, count: number, header: Header, given: string[]): Table {
  const { fields, isStructured, isColumnMajor, shape } = header;
  const { width, itemSize } = layOut(header);
  requireWidth(width * fields.reduce((total, { length }) => total + length, 0));
  const sides = shape.slice(1);
  const warnings = [...given];

  if (!isStructured) {
    const columns = Array.from({ length: width }, (_, index) =>
      fieldColumn(bytes, count, fields[0], {
        name: `column${index + 1}`,
        offset: itemSize * (isColumnMajor ? count * transposed(index, sides) : index),
        stride: isColumnMajor ? itemSize : width * itemSize,
      }),
    );
    if (sides.length > 1)
      warnings.push(
        `Took the array of shape (${shape.join(', ')}) for ${shape[0]} points of ${width} values.`,
      );
    return { format: 'npy', count, columns, warnings };
  }

  const names = distinctNames(fields.map(({ name }) => name));
  const columns: Column[] = [];
  let at = 0;
  for (const [index, field] of fields.entries()) {
    const vector = field.length > 1 ? names[index] : undefined;
    for (let entry = 0; entry < field.length; entry++, at += field.size) {
      const name = vector ? `${vector}[${entry}]` : names[index];
      if (field.kind !== 'V')
        columns.push(fieldColumn(bytes, count, field, { name, vector, offset: at, stride: itemSize }));
    }
  }
  const axes = findAxes(columns);
  return {
    format: 'npy',
    count,
    columns,
    coordinates: axes?.length === 3 ? axes : longestVectors(columns),
    warnings,
  };
}

export function readNpy(bytes: Uint8Array): Table {
  const header = readHeader(bytes);
  const { count, stride } = layOut(header);
  requireRecords(count, stride, header.offset, bytes.length);
  const body = bytes.subarray(header.offset);
  return arrayTable(body, count, header, count * stride < body.length ? [SURPLUS_WARNING] : []);
}
