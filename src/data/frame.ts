import { allFinite } from '../math/float.ts';
import { sequence } from '../math/order.ts';
import { clamp, quantile } from '../math/statistics.ts';
import type { Mixture } from './dissimilarity.ts';
import { optionError } from './errors.ts';
import { EARTH_RADIUS, type Metric } from './metric.ts';
import type { Rows } from './rows.ts';

export const SCALES = ['none', 'minmax', 'zscore'] as const;
export type Scale = (typeof SCALES)[number];

/** For each categorical column of a table, its categories in the order of their codes; the gap is ''. */
export type Categories = readonly (readonly string[] | null)[];

/** The way from the caller's coordinates to a PointSet's. Models keep it, to place new points alike. */
export interface Frame {
  readonly metric: Metric;
  /** Scaling: a column becomes (value − shift) / spread. */
  readonly shift: Float64Array;
  readonly spread: Float64Array;
  /** Taken off last, so that the digits of an f32 go to the differences between points. */
  readonly origin: Float64Array;
  /** For a table that may hold categories. */
  readonly categories?: Categories;
  readonly mixture?: Mixture;
}

const RADIANS = Math.PI / 180;
const ORIGIN_SAMPLE = 255;
/** A column is moved only if that gains four bits or more; left alone, f32 input stays exact. */
const WORTH_MOVING = 16;

function toUnitLength(place: Float64Array): void {
  let largest = 0;
  for (let i = 0; i < place.length; i++) largest = Math.max(largest, Math.abs(place[i]));
  let squares = 0;
  for (let i = 0; i < place.length; i++) {
    place[i] /= largest;
    squares += place[i] * place[i];
  }
  const length = Math.sqrt(squares);
  for (let i = 0; i < place.length; i++) place[i] /= length;
}

/** Whether the frame only shifts and stretches each column. */
export function isAffine({ metric }: Pick<Frame, 'metric'>): boolean {
  return metric !== 'cosine' && metric !== 'fidelity' && metric !== 'haversine';
}

/** Writes a row's coordinates in the frame to `place`, in f64. */
export function placeRow(frame: Frame, { data, dims }: Rows, row: number, place: Float64Array): void {
  const { metric, shift, spread, origin } = frame;
  for (let i = 0; i < dims; i++) place[i] = (data[row * dims + i] - shift[i]) / spread[i];
  if (metric === 'cosine') toUnitLength(place);
  // Far outside the fitted range, a new point would be equally unlike all fitted ones.
  if (metric === 'fidelity') for (let i = 0; i < dims; i++) place[i] = clamp(place[i], 0, 1);
  if (metric === 'haversine') {
    const longitude = (((place[0] % 360) + 360) % 360) * RADIANS;
    const ring = Math.abs(place[1]) === 90 ? 0 : EARTH_RADIUS * Math.cos(place[1] * RADIANS);
    place[2] = EARTH_RADIUS * Math.sin(place[1] * RADIANS);
    place[0] = ring * Math.cos(longitude);
    place[1] = ring * Math.sin(longitude);
  }
  for (let i = 0; i < origin.length; i++) place[i] -= origin[i];
}

/** Coordinates in the frame (centres, say) as the caller would write them; cosine gives directions. */
export function toCallerCoordinates(frame: Frame, coordinates: ArrayLike<number>): number[][] {
  const { metric, shift, spread, origin } = frame;
  return Array.from({ length: coordinates.length / origin.length }, (_, row) => {
    const place = Array.from(origin, (offset, i) => coordinates[row * origin.length + i] + offset);
    if (metric !== 'haversine') return place.map((value, i) => value * spread[i] + shift[i]);
    const [x, y, z] = place;
    return [Math.atan2(y, x) / RADIANS, Math.atan2(z, Math.hypot(x, y)) / RADIANS];
  });
}

function fitScaling({ data, dims }: Rows, kept: Uint32Array, scale: Scale): Pick<Frame, 'shift' | 'spread'> {
  const shift = new Float64Array(dims);
  const spread = new Float64Array(dims).fill(1);
  if (scale === 'none') return { shift, spread };
  const eachValue = (visit: (value: number, column: number) => void): void => {
    for (const row of kept) for (let i = 0; i < dims; i++) visit(data[row * dims + i], i);
  };
  const low = new Float64Array(dims).fill(Infinity);
  const high = new Float64Array(dims).fill(-Infinity);
  eachValue((value, i) => {
    low[i] = Math.min(low[i], value);
    high[i] = Math.max(high[i], value);
  });
  const range = high.map((value, i) => value - low[i] || 1);
  if (scale === 'minmax') return { shift: low, spread: range };

  // Moments of the min-max values, whose squares can neither overflow nor vanish.
  const mean = new Float64Array(dims);
  const variance = new Float64Array(dims);
  eachValue((value, i) => {
    mean[i] += (value - low[i]) / range[i] / kept.length;
  });
  eachValue((value, i) => {
    variance[i] += ((value - low[i]) / range[i] - mean[i]) ** 2 / kept.length;
  });
  return {
    shift: low.map((value, i) => value + mean[i] * range[i]),
    spread: range.map((value, i) => value * Math.sqrt(variance[i]) || 1),
  };
}

/** The rows that the origin is fitted to. */
export function originSample(kept: Uint32Array): Uint32Array {
  const size = Math.min(kept.length, ORIGIN_SAMPLE);
  return new Uint32Array(size).map((_, i) => kept[Math.floor((i * kept.length) / size)]);
}

/** Medians, not means: stray points do not drag them, and whole numbers stay whole, so ties stay ties. */
export function fitOrigin(unmoved: Frame, rows: Rows, chosen = sequence(rows.count)): Float64Array {
  const dims = unmoved.origin.length;
  const [place, columns] = [new Float64Array(dims), new Float64Array(dims * chosen.length)];
  let size = 0;
  for (const row of chosen) {
    placeRow(unmoved, rows, row, place);
    if (!allFinite(place)) continue;
    for (let column = 0; column < dims; column++) columns[column * chosen.length + size] = place[column];
    size++;
  }
  return place.map((_, column) => {
    const values = columns.subarray(column * chosen.length, column * chosen.length + size);
    const middle = quantile(values, 0.5);
    // Whether the median deviation is small, without a second sort.
    let close = 0;
    for (let i = 0; i < size; i++)
      close += Number(WORTH_MOVING * Math.abs(values[i] - middle) < Math.abs(middle));
    return close > size >> 1 ? middle : 0;
  });
}

export function fitFrame(rows: Rows, kept: Uint32Array, metric: Metric, scale: Scale): Frame {
  if (metric === 'haversine' && scale !== 'none') {
    throw optionError('scale', `must be 'none' with the haversine metric, which takes degrees`);
  }
  const origin = new Float64Array(metric === 'haversine' ? 3 : rows.dims);
  const unmoved = { metric, ...fitScaling(rows, kept, scale), origin };
  return { ...unmoved, origin: fitOrigin(unmoved, rows, originSample(kept)) };
}
