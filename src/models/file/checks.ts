import { type ArrayType, arrayTypeOf } from './container.ts';

/**
 * A test for every field of `Data`. They run in the order in which they are written, so each may rely on
 * the fields before it. `dims` is the number of columns in the frame.
 */
export type Shape<Data, Checked = never> = {
  readonly [Field in Exclude<keyof Data, Checked>]-?: (data: Data, dims: number) => boolean;
};

export function isWhole(value: number, least: number, most = Number.MAX_SAFE_INTEGER): boolean {
  return Number.isInteger(value) && value >= least && value <= most;
}

/** An array of this type and length. By default its entries must be finite. */
export function holds(
  array: ArrayLike<number> | undefined,
  type: ArrayType,
  length: number,
  accepts: (value: number) => boolean = Number.isFinite,
): boolean {
  if (arrayTypeOf(array) !== type || array?.length !== length) return false;
  for (let at = 0; at < length; at++) if (!accepts(array[at])) return false;
  return true;
}

/** Whole rows of `width` finite numbers, at least `least` of them. */
export function holdsRows(
  array: ArrayLike<number> | undefined,
  type: ArrayType,
  width: number,
  least = 1,
): boolean {
  const length = array?.length ?? 0;
  return isWhole(length / width, least) && holds(array, type, length);
}

export function isListOf<Entry>(
  list: readonly Entry[],
  accepts: (entry: Entry, index: number) => boolean,
): boolean {
  return Array.isArray(list) && list.every(accepts);
}

export const isText = (value: unknown): boolean => typeof value === 'string';
export const isNotNegative = (value: number): boolean => typeof value === 'number' && value >= 0;
export const isPositive = (value: number): boolean => Number.isFinite(value) && value > 0;
