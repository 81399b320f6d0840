import { allFinite, bitsToFloat } from '../math/float.ts';
import { sequence } from '../math/order.ts';
import { firstCopies } from './copies.ts';
import { optionError } from './errors.ts';
import { type Frame, fitFrame, isAffine, placeRow, type Scale } from './frame.ts';
import { MAX_MAGNITUDE, MIN_MAGNITUDE } from './limits.ts';
import type { Metric } from './metric.ts';
import type { PointSet } from './point-set.ts';
import { inputError, type Rows } from './rows.ts';

export interface Preparation {
  readonly metric?: Metric;
  readonly scale?: Scale;
  readonly invalid?: 'error' | 'skip';
  readonly weights?: ArrayLike<number>;
}

export interface Prepared {
  readonly points: PointSet;
  readonly frame: Frame;
  /** The caller's row of each point; shorter than `rowCount` when rows were skipped. */
  readonly kept: Uint32Array;
  readonly rowCount: number;
  /** One for each point, if the caller gave weights. */
  readonly weights?: Float64Array;
  readonly warnings: string[];
}

/** The share of points that may fall onto another by rounding before it is worth a warning. */
const TOLERATED_MERGES = 0.01;

export function finiteRows({ data, dims, count }: Rows, invalid: Preparation['invalid']): Uint32Array {
  if (allFinite(data.subarray(0, count * dims))) return sequence(count);
  const kept = new Uint32Array(count);
  let keptCount = 0;
  for (let row = 0; row < count; row++) {
    let column = 0;
    while (column < dims && Number.isFinite(data[row * dims + column])) column++;
    if (column === dims) kept[keptCount++] = row;
    else if (invalid !== 'skip') {
      const value = data[row * dims + column];
      const advice = `Mend it, or leave such rows out with invalid: 'skip'`;
      throw inputError(
        `The value in row ${row}, column ${column} is ${value}, not a finite number. ${advice}.`,
      );
    }
  }
  return kept.subarray(0, keptCount);
}

function checkDegrees({ data, dims }: Rows, kept: Uint32Array): void {
  if (dims !== 2) {
    throw inputError(`The haversine metric takes two columns, longitude and latitude, not ${dims}.`);
  }
  for (const row of kept) {
    const latitude = data[2 * row + 1];
    if (Math.abs(latitude) <= 90) continue;
    const advice = 'Give longitude first, then latitude, in degrees';
    throw inputError(`The latitude in row ${row}, column 1 is ${latitude}, outside −90 to 90. ${advice}.`);
  }
}

function unplaceable(metric: Metric, row: number, column: number): Error {
  return inputError(
    metric === 'cosine'
      ? `The point in row ${row} is zero in every column, so it has no direction for the cosine metric. Leave it out.`
      : `The value in row ${row}, column ${column} is more than ${MAX_MAGNITUDE} from the others. Mend it, or set "scale".`,
  );
}

/** Copies 32-bit floats, and gives their extent. Magnitudes order like their bits, with NaN above all. */
function copyRows(given: Float32Array, data: Float32Array): number {
  data.set(given.subarray(0, data.length));
  const words = new Int32Array(data.buffer);
  let greatest = 0;
  for (let i = 0; i < words.length; i++) {
    const magnitude = words[i] & 0x7fffffff;
    if (magnitude > greatest) greatest = magnitude;
    else if (magnitude === 0) words[i] = 0;
  }
  return bitsToFloat(greatest);
}

/** Takes the origin off, and gives the extent; or what is not finite. */
function moveRows(given: Rows['data'], origin: Float64Array, data: Float32Array): number {
  let extent = 0;
  for (let i = 0, column = 0; i < data.length; i++) {
    const value = given[i] - origin[column];
    if (!(Math.abs(value) <= extent)) {
      extent = Math.abs(value);
      if (!(extent < Infinity)) break;
    }
    data[i] = value + 0;
    if (++column === origin.length) column = 0;
  }
  return extent;
}

type Placement = Pick<Prepared, 'kept' | 'frame' | 'points'>;

/** The usual case in one pass, which no GPU can shorten: sound rows that are at most moved. Else undefined. */
function placePlainRows(rows: Rows, metric: Metric): Placement | undefined {
  const { count, dims, data: given } = rows;
  const kept = sequence(count);
  const frame = fitFrame(rows, kept, metric, 'none');
  const data = new Float32Array(count * dims);
  const stays = given instanceof Float32Array && frame.origin.every((by) => by === 0);
  const extent = stays ? copyRows(given, data) : moveRows(given, frame.origin, data);
  return extent <= MAX_MAGNITUDE ? { kept, frame, points: { count, dims, data, metric, extent } } : undefined;
}

function placeRows(frame: Frame, rows: Rows, kept: Uint32Array): PointSet {
  const dims = frame.origin.length;
  const data = new Float32Array(kept.length * dims);
  const place = new Float64Array(dims);
  const { shift, spread, origin } = frame;
  const [affine, given] = [isAffine(frame), rows.data];
  let extent = 0;
  for (let i = 0; i < kept.length; i++) {
    if (!affine) placeRow(frame, rows, kept[i], place);
    for (let column = 0, from = kept[i] * dims; column < dims; column++) {
      // The usual frame is written out, to spare a call for each row.
      const value = affine
        ? (given[from + column] - shift[column]) / spread[column] - origin[column]
        : place[column];
      const magnitude = Math.abs(value);
      if (!(magnitude <= MAX_MAGNITUDE)) throw unplaceable(frame.metric, kept[i], column);
      if (magnitude > extent) extent = magnitude;
      // Adding zero turns −0 into 0, so that equal points have equal bits.
      data[i * dims + column] = value + 0;
    }
  }
  return { count: kept.length, dims, data, metric: frame.metric, mixture: frame.mixture, extent };
}

function countMerged(points: PointSet, { data, dims }: Rows, kept: Uint32Array): number {
  if (data.BYTES_PER_ELEMENT === 4 || points.metric === 'cosine') return 0;
  const first = firstCopies(points);
  let merged = 0;
  for (let i = 0; i < points.count; i++) {
    if (first[i] === i) continue;
    let column = 0;
    while (column < dims && data[kept[i] * dims + column] === data[kept[first[i]] * dims + column]) column++;
    if (column < dims) merged++;
  }
  return merged;
}

/** The entries of an option that has one number for each of the caller's rows, without the skipped rows. */
export function perPoint(
  { kept, rowCount }: Pick<Prepared, 'kept' | 'rowCount'>,
  name: string,
  values: ArrayLike<number>,
): Float64Array {
  if (values.length !== rowCount) {
    throw optionError(name, `has ${values.length} entries, but there are ${rowCount} rows`);
  }
  const entries = new Float64Array(kept.length);
  for (let i = 0; i < kept.length; i++) {
    entries[i] = values[kept[i]];
    if (!Number.isFinite(entries[i])) throw optionError(name, `is ${entries[i]} in row ${kept[i]}`);
  }
  return entries;
}

export function readWeights(kept: Uint32Array, rowCount: number, given: ArrayLike<number>): Float64Array {
  const weights = perPoint({ kept, rowCount }, 'weights', given);
  const negative = weights.findIndex((weight) => weight < 0);
  if (negative >= 0) throw optionError('weights', `is negative in row ${kept[negative]}`);
  if (!weights.some((weight) => weight > 0)) throw optionError('weights', 'is zero in every row');
  return weights;
}

export function skipWarnings(keptCount: number, rowCount: number): string[] {
  return keptCount < rowCount
    ? [`Skipped ${rowCount - keptCount} of ${rowCount} rows, which are not finite.`]
    : [];
}

export function checkDims(dims: number, { shift }: Frame): void {
  if (dims !== shift.length)
    throw inputError(`These points have ${dims} columns, but the fitted points have ${shift.length}.`);
}

function placeAnyRows(rows: Rows, preparation: Preparation, metric: Metric, givenFrame?: Frame): Placement {
  const kept = finiteRows(rows, preparation.invalid);
  if (kept.length === 0 && !givenFrame)
    throw inputError('Every row has a value that is not a finite number.');
  if (metric === 'haversine') checkDegrees(rows, kept);
  const frame = givenFrame ?? fitFrame(rows, kept, metric, preparation.scale ?? 'none');
  return { kept, frame, points: placeRows(frame, rows, kept) };
}

/** Checks the caller's rows and puts them in a frame: the given one, or one that is fitted to them. */
export function prepare(rows: Rows, preparation: Preparation, givenFrame?: Frame): Prepared {
  const metric = givenFrame?.metric ?? preparation.metric ?? 'euclidean';
  if (givenFrame) checkDims(rows.dims, givenFrame);
  const isPlain = !givenFrame && isAffine({ metric }) && (preparation.scale ?? 'none') === 'none';
  const { kept, frame, points } =
    (isPlain && placePlainRows(rows, metric)) || placeAnyRows(rows, preparation, metric, givenFrame);

  const warnings = skipWarnings(kept.length, rows.count);
  if (!givenFrame) {
    if (points.extent > 0 && points.extent < MIN_MAGNITUDE) {
      throw inputError(`The points lie within ${MIN_MAGNITUDE} of each other. Rescale them, or set "scale".`);
    }
    const merged = countMerged(points, rows, kept);
    if (merged > TOLERATED_MERGES * points.count) {
      const advice = 'If there are groups far apart, cluster each by itself';
      warnings.push(`${merged} points are too close to others to tell apart in 32-bit floats. ${advice}.`);
    }
  }
  const weights = preparation.weights && readWeights(kept, rows.count, preparation.weights);
  return { points, frame, kept, rowCount: rows.count, weights, warnings };
}
