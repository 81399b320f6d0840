// Ground that is not flat, after G. Vosselman, "Slope based filtering of laser altimetry data", 2000:
// a place is not ground if another lies below it more steeply than ground can fall.

import type { Engine } from '../../backend/engine.ts';
import type { Neighbors } from '../../backend/passes/neighbors/lists.ts';
import { findNeighbors } from '../../backend/passes/neighbors/neighbors.ts';
import { firstEqualRows } from '../../data/copies.ts';
import { type PointSet, pointSet } from '../../data/point-set.ts';
import { asWords } from '../../math/float.ts';
import { MinHeap } from '../../math/heap.ts';
import { numberGroups } from '../../math/labels.ts';
import { heightsAbove, type Plane } from '../../math/plane.ts';
import { orderStatistic, quantile } from '../../math/statistics.ts';

/** Rise over run, from the plane: more than a bank or a ramp, less than the side of a thing. */
const STEEPEST = 0.3;
/** Enough that the lowest is likely to be ground, if any ground shows. */
const POINTS_A_CELL = 16;
/** Two rings of cells. */
const NEIGHBORS = 24;
/** A cell that fewer neighbours come down to is a pit: a reflection, say. */
const LEAST_SUPPORT = 3;

/** The occupied squares of a grid on the plane. */
interface Cells {
  readonly size: number;
  readonly cellOf: Int32Array;
  /** The row of each one's lowest point, and that point's two coordinates. */
  readonly lowest: Uint32Array;
  readonly places: Float32Array;
  /** How far a row is from the lowest point of its cell, along the plane. */
  runOf(row: number): number;
}

/** Two directions within the plane, at right angles. */
function axesOf([x, y, z]: number[]): number[][] {
  const sign = z < 0 ? -1 : 1;
  const bend = -1 / (sign + z);
  return [
    [1 + sign * x * x * bend, sign * x * y * bend, -sign * x],
    [x * y * bend, sign + y * y * bend, -y],
  ];
}

function gridCells({ data, count }: PointSet, normal: number[], heights: Float64Array, leastSize = 0): Cells {
  const along = axesOf(normal).map((axis) => heightsAbove({ normal: axis, offset: 0 }, data));
  const spans = along.map((values) => [quantile(values, 0.05), quantile(values, 0.95)]);
  const area = spans.reduce((product, [low, high]) => product * (high - low), 1);
  const size = Math.max(leastSize, Math.sqrt((area * POINTS_A_CELL) / count));
  const squares = new Int32Array(2 * count).map((_, at) =>
    Math.floor((along[at & 1][at >> 1] - spans[at & 1][0]) / size),
  );
  const { labels: cellOf, clusterCount } = numberGroups(firstEqualRows(asWords(squares), 2));
  const lowest = new Uint32Array(clusterCount);
  for (let row = 0; row < count; row++) lowest[cellOf[row]] = row;
  for (let row = 0; row < count; row++)
    if (heights[row] < heights[lowest[cellOf[row]]]) lowest[cellOf[row]] = row;
  const places = new Float32Array(2 * clusterCount).map((_, at) => along[at & 1][lowest[at >> 1]]);
  const runOf = (row: number): number =>
    Math.hypot(along[0][row] - places[2 * cellOf[row]], along[1][row] - places[2 * cellOf[row] + 1]);
  return { size, cellOf, lowest, places, runOf };
}

/** The points that would be seen from below. */
export function lowestRows(points: PointSet, up: number[]): Uint32Array {
  return gridCells(points, up, heightsAbove({ normal: up, offset: 0 }, points.data)).lowest;
}

/** Left alone, a pit would make all the ground around it look like something that stands on it. */
function fillPits(lows: Float64Array, { indices, distances }: Neighbors): Float64Array {
  const width = indices.length / lows.length;
  return lows.map((low, cell) => {
    const reaches = Float64Array.from({ length: width }, (_, i) => {
      const at = cell * width + i;
      return lows[indices[at]] - STEEPEST * distances[at];
    });
    return Math.max(low, orderStatistic(reaches, LEAST_SUPPORT - 1) ?? low);
  });
}

/** For each cell, the cell that limits the height of its ground: itself, unless a lower one is too steeply below. */
function limitingCells(lows: Float64Array, { indices, distances }: Neighbors): Int32Array {
  const width = indices.length / lows.length;
  const linksTo: number[][] = Array.from(lows, () => []);
  for (let at = 0; at < indices.length; at++) linksTo[indices[at]].push(at);
  const limits = lows.slice();
  const sources = Int32Array.from(lows, (_, cell) => cell);
  const heap = new MinHeap();
  for (const [cell, low] of lows.entries()) heap.push(low, cell);
  while (heap.size > 0) {
    const limit = heap.leastKey;
    const cell = heap.pop();
    if (limit > limits[cell]) continue;
    for (const at of linksTo[cell]) {
      const other = Math.floor(at / width);
      const reach = limit + STEEPEST * distances[at];
      if (reach >= limits[other]) continue;
      limits[other] = reach;
      sources[other] = sources[cell];
      heap.push(reach, other);
    }
  }
  return sources;
}

/** 1 for each point on the ground, which lies roughly along the plane and below the rest. */
export async function followGround(
  engine: Engine,
  points: PointSet,
  plane: Plane & { tolerance: number },
): Promise<Uint8Array> {
  const { normal, tolerance } = plane;
  const heights = heightsAbove(plane, points.data);
  const { size, cellOf, lowest, places, runOf } = gridCells(points, normal, heights, tolerance);
  const lows = Float64Array.from(lowest, (row) => heights[row]);
  const neighbors = Math.min(NEIGHBORS, lows.length - 1);
  if (neighbors === 0) return Uint8Array.from(heights, (height) => Number(height <= tolerance));
  const links = await findNeighbors(engine, pointSet(places, 2), neighbors);
  const filled = fillPits(lows, links);
  const sources = limitingCells(filled, links);
  const rises = heights.map((height, row) => height - filled[sources[cellOf[row]]]);
  const isOnPlane = (row: number): boolean => Math.abs(heights[row]) <= tolerance;
  const noise = rises.filter((_, row) => isOnPlane(row) && isOnPlane(lowest[sources[cellOf[row]]]));
  const depth = Math.max(STEEPEST * size, 3 * (quantile(noise, 0.5) ?? 0));
  // A table is ground right to its edge, however far the floor is below; a plane through hills is not.
  const slab = tolerance < size ? depth : 0;
  return new Uint8Array(points.count).map((_, row) =>
    Number(rises[row] <= Math.max(depth, STEEPEST * runOf(row)) || Math.abs(heights[row]) <= slab),
  );
}
