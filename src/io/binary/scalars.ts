/** A type of number in a binary file. */
export interface Scalar {
  /** Signed, unsigned or floating. */
  readonly kind: 'i' | 'u' | 'f';
  /** In bytes. */
  readonly size: number;
  /** Whether an f32 holds every value of this type. */
  readonly fitsSingle: boolean;
  /** The value at a byte offset. */
  read(view: DataView, offset: number, littleEndian: boolean): number;
}

function scalar(kind: Scalar['kind'], size: number, read: Scalar['read']): Scalar {
  return { kind, size, fitsSingle: size <= (kind === 'f' ? 4 : 2), read };
}

function fromHalf(bits: number): number {
  const sign = bits >> 15 ? -1 : 1;
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
  return sign * (exponent ? 1024 + fraction : 2 * fraction) * 2 ** (exponent - 25);
}

/** By kind and size, as NumPy and PCD name them. */
export const SCALARS = {
  i1: scalar('i', 1, (view, at) => view.getInt8(at)),
  u1: scalar('u', 1, (view, at) => view.getUint8(at)),
  i2: scalar('i', 2, (view, at, little) => view.getInt16(at, little)),
  u2: scalar('u', 2, (view, at, little) => view.getUint16(at, little)),
  i4: scalar('i', 4, (view, at, little) => view.getInt32(at, little)),
  u4: scalar('u', 4, (view, at, little) => view.getUint32(at, little)),
  i8: scalar('i', 8, (view, at, little) => Number(view.getBigInt64(at, little))),
  u8: scalar('u', 8, (view, at, little) => Number(view.getBigUint64(at, little))),
  f2: scalar('f', 2, (view, at, little) => fromHalf(view.getUint16(at, little))),
  f4: scalar('f', 4, (view, at, little) => view.getFloat32(at, little)),
  f8: scalar('f', 8, (view, at, little) => view.getFloat64(at, little)),
};

export function findScalar(kind: string, size: number): Scalar | undefined {
  return Object.values(SCALARS).find((known) => known.kind === kind && known.size === size);
}

/** An integer type with values that an f64 would round. */
export function isLongInteger({ kind, size }: Scalar): boolean {
  return kind !== 'f' && size === 8;
}

export function holds({ kind, size }: Scalar, value: number): boolean {
  if (kind === 'f') return size === 8 || (size === 4 && Object.is(Math.fround(value), value));
  const lowest = kind === 'u' ? 0 : -(2 ** (8 * size - 1));
  return Number.isInteger(value) && value >= lowest && value < lowest + 2 ** (8 * size);
}

/** Little-endian. Signed and unsigned integers wrap to the same bits. */
export function writeScalar(
  view: DataView,
  at: number,
  { kind, size }: Scalar,
  value: number | bigint,
): void {
  if (typeof value === 'bigint') view.setBigInt64(at, value, true);
  else if (kind === 'f' && size === 8) view.setFloat64(at, value, true);
  else if (kind === 'f') view.setFloat32(at, value, true);
  else if (size === 4) view.setInt32(at, value, true);
  else if (size === 2) view.setInt16(at, value, true);
  else view.setInt8(at, value);
}
