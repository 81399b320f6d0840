import { type AnyPoints, rowsOnHost } from '../../backend/columns/points.ts';
import type { Engine } from '../../backend/engine.ts';
import { findNeighbors } from '../../backend/passes/neighbors/neighbors.ts';
import type { Random } from '../../math/random.ts';
import { mean } from '../../math/statistics.ts';

const TARGET_RECALL = 0.95;
/** The sample must clear the target by this many standard errors, so that the other rows do too. */
const STANDARD_ERRORS = 3;
/** Rows in the sample. Short lists get more of them, for as many neighbours in all. */
const LEAST_CHECKED_ROWS = 256;
const LEAST_CHECKED_NEIGHBORS = 1024;

/** Some rows, and the distance within which each has its true neighbours. */
export interface Sample {
  readonly rows: Uint32Array;
  readonly reaches: Float64Array;
}

export async function drawSample(
  engine: Engine,
  points: AnyPoints,
  count: number,
  random: Random,
): Promise<Sample> {
  const size = Math.max(LEAST_CHECKED_ROWS, Math.ceil(LEAST_CHECKED_NEIGHBORS / count));
  const rows = random.sample(points.count, size);
  // As queries, the rows find themselves too.
  const { distances } = await findNeighbors(
    engine,
    points,
    count + 1,
    await rowsOnHost(engine, points, rows),
  );
  // The two passes add the columns in different orders.
  const slack = 1 + 2 ** -22 * Math.sqrt(points.dims);
  return {
    rows,
    reaches: Float64Array.from(rows, (_, place) => distances[place * (count + 1) + count] * slack),
  };
}

/**
 * The sample's recall, if it meets the target. A neighbour counts as true if it is no farther than
 * the last true one, so ties are no misses.
 */
export function provenRecall(
  { reaches }: Sample,
  count: number,
  distanceOf: (place: number, rank: number) => number,
): number | undefined {
  const recalls = reaches.map((reach, place) => {
    let found = 0;
    while (found < count && distanceOf(place, found) <= reach) found++;
    return found / count;
  });
  const recall = mean(recalls);
  const error = Math.sqrt(mean(recalls.map((value) => (value - recall) ** 2)) / recalls.length);
  return recall - STANDARD_ERRORS * error >= TARGET_RECALL ? recall : undefined;
}
