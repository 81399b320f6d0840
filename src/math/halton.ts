/** One base for each axis. Larger ones cover an axis too slowly. */
export const HALTON_BASES = [2, 3, 5, 7, 11, 13, 17, 19, 23];

/** The digits of `index` mirrored at the point: a coordinate of that point of Halton's sequence. */
export function radicalInverse(index: number, base: number): number {
  let value = 0;
  for (let rest = index, unit = 1 / base; rest > 0; rest = Math.floor(rest / base), unit /= base)
    value += (rest % base) * unit;
  return value;
}
