export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

/** One row from each run of `stride`, at a shifting place so that no pattern in the rows shows. points.wgsl has its twin. */
export const thinnedRow = (index: number, stride: number): number =>
  index * stride + ((Math.imul(index, 0x9e3779b1) >>> 16) % stride);

const SAMPLE_SIZE = 20_000;

/** The finite values of a sample of the rows, ascending. */
export function sortedSample(count: number, valueAt: (row: number) => number): Float64Array {
  const stride = Math.ceil(count / SAMPLE_SIZE);
  return Float64Array.from({ length: Math.floor(count / stride) }, (_, index) =>
    valueAt(thinnedRow(index, stride)),
  )
    .filter(Number.isFinite)
    .sort();
}

export const quantile = (sorted: Float64Array, share: number): number =>
  sorted[Math.round(share * (sorted.length - 1))] ?? 0;

/** The range of the values, without the share `trim` at each end. */
export function trimmedRange(
  count: number,
  valueAt: (row: number) => number,
  trim: number,
): [number, number] {
  const sorted = sortedSample(count, valueAt);
  return [quantile(sorted, trim), quantile(sorted, 1 - trim)];
}
