import { nearestNeighbors } from 'massif';
import { trimmedRange } from '../numbers.ts';
import { type Column, type Dataset, numbersOf, type Rows } from './dataset.ts';
import { context } from './library.ts';
import type { Job } from './messages.ts';

/** A value for each row to colour by: a place on a ramp from 0 to 1, or the number of a category. NaN is a gap. */
export type Shades = { readonly title: string; readonly values: Float32Array } & (
  | { readonly ends: [low: number, high: number] }
  | { readonly names: string[] }
);

const MOST_CLASSES = 20;
const NEIGHBORS = 8;

function ramp(title: string, numbers: Float32Array | Float64Array, warp = (value: number) => value): Shades {
  const ends = trimmedRange(
    numbers.length,
    (row) => (Number.isFinite(warp(numbers[row])) ? numbers[row] : Number.NaN),
    0.02,
  );
  const [low, high] = ends.map(warp);
  const values = new Float32Array(numbers.length);
  for (let row = 0; row < values.length; row++) values[row] = (warp(numbers[row]) - low) / (high - low || 1);
  return { title, values, ends };
}

/** The distinct values, if they are a few whole numbers. */
function classesOf(values: Float64Array): number[] | undefined {
  const classes = new Set<number>();
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    if (!Number.isInteger(value) || classes.add(value).size > MOST_CLASSES) return undefined;
  }
  return [...classes].sort((a, b) => a - b);
}

export function columnShades(column: Column, { count }: Dataset): Shades {
  const title = column.name;
  const { values, names } = numbersOf(column, count);
  if (names.length > 0) return { title, values: Float32Array.from(values), names };
  const classes = classesOf(values);
  if (!classes) return ramp(title, values);
  return {
    title,
    values: Float32Array.from(values, (value) => classes.indexOf(value)),
    names: classes.map(String),
  };
}

/** The method's own density if it has one, or else the inverse distance to a near neighbour. */
export async function densityShades(
  points: Rows,
  known: Float32Array | undefined,
  job: Job,
): Promise<Shades> {
  const count = points.data.length / points.dims;
  if (known?.length === count)
    return ramp('density', known, known.some((value) => value < 0) ? undefined : Math.log);
  const neighbors = Math.min(NEIGHBORS, count - 1);
  const { signal, onProgress } = job;
  const { distances } = await nearestNeighbors(points, {
    neighbors,
    invalid: 'skip',
    context,
    signal,
    onProgress,
  });
  const density = Float32Array.from({ length: count }, (_, row) => 1 / distances[(row + 1) * neighbors - 1]);
  return ramp('density', density, Math.log);
}
