import type { Engine } from '../../backend/engine.ts';
import type { PointSet } from '../../data/point-set.ts';
import { sequence } from '../../math/order.ts';
import { type Division, divide, type Proposal } from '../../stages/divisive/divide.ts';

/** A range of one permutation of the points. */
export interface Part {
  readonly start: number;
  readonly size: number;
  /** The sum of distances from the mean, not squared. */
  readonly error: number;
  /** The row that is farthest from the mean. */
  readonly reference: number;
}

export interface ReferenceTree extends Division<Part, Proposal> {
  readonly rows: Uint32Array;
  /** For each split, the fall in error. */
  readonly drops: Float64Array;
}

/** Splits parts in place, with scratch arrays that all splits share. */
class Splitter {
  readonly rows: Uint32Array;
  private readonly points: PointSet;
  private readonly spare: Uint32Array;
  private readonly distances: Float64Array;
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;

  constructor(points: PointSet) {
    this.points = points;
    this.rows = sequence(points.count);
    this.spare = new Uint32Array(points.count);
    this.distances = new Float64Array(points.count);
    this.lows = new Float64Array(points.count + 1);
    this.highs = new Float64Array(points.count + 1);
  }

  part(start: number, size: number): Part {
    const rows = this.rows.subarray(start, start + size);
    const { total, farthest } = this.measure(rows, meanOfRows(this.points, rows));
    return { start, size, error: total, reference: rows[farthest] };
  }

  /** The points before the widest gap in their distances from the reference, then those after it. */
  separate({ start, size, reference }: Part): [Part, Part] | undefined {
    const { points, spare, distances } = this;
    const rows = this.rows.subarray(start, start + size);
    const place = new Float64Array(
      points.data.subarray(reference * points.dims, (reference + 1) * points.dims),
    );
    const longest = distances[this.measure(rows, place).farthest];
    if (longest === 0) return undefined;
    const edge = this.beforeWidestGap(size, longest);
    let near = 0;
    for (let i = 0; i < size; i++) {
      if (distances[i] <= edge) rows[near++] = rows[i];
      else spare[i - near] = rows[i];
    }
    rows.set(spare.subarray(0, size - near), near);
    return [this.part(start, near), this.part(start + near, size - near)];
  }

  private measure(rows: Uint32Array, place: Float64Array): { total: number; farthest: number } {
    const { data, dims } = this.points;
    const { distances } = this;
    let total = 0;
    let farthest = 0;
    for (let i = 0; i < rows.length; i++) {
      const from = rows[i] * dims;
      let squares = 0;
      for (let column = 0; column < dims; column++) {
        const gap = data[from + column] - place[column];
        squares += gap * gap;
      }
      distances[i] = Math.sqrt(squares);
      total += distances[i];
      if (distances[i] > distances[farthest]) farthest = i;
    }
    return { total, farthest };
  }

  /** With more buckets than distances, the widest gap is never inside one, so nothing need be sorted. */
  private beforeWidestGap(size: number, longest: number): number {
    const { distances, lows, highs } = this;
    lows.fill(Infinity, 0, size + 1);
    highs.fill(-1, 0, size + 1);
    const scale = size / longest;
    for (let i = 0; i < size; i++) {
      const distance = distances[i];
      const bucket = (distance * scale) | 0;
      if (distance < lows[bucket]) lows[bucket] = distance;
      if (distance > highs[bucket]) highs[bucket] = distance;
    }
    let edge = 0;
    for (let bucket = 1, last = highs[0], widest = 0; bucket <= size; bucket++) {
      if (highs[bucket] < 0) continue;
      if (lows[bucket] - last > widest) {
        widest = lows[bucket] - last;
        edge = last;
      }
      last = highs[bucket];
    }
    return edge;
  }
}

export function meanOfRows({ data, dims }: PointSet, rows: Uint32Array): Float64Array {
  const sums = new Float64Array(dims);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * dims;
    for (let column = 0; column < dims; column++) sums[column] += data[from + column];
  }
  for (let column = 0; column < dims; column++) sums[column] /= rows.length;
  return sums;
}

/**
 * Splits the part of greatest mean error until each is one place. Most splits peel a point or two
 * from the last one's remainder, a chain that a device could not shorten, so it runs on the host.
 */
export async function referenceTree(engine: Engine, points: PointSet): Promise<ReferenceTree> {
  const splitter = new Splitter(points);
  const rules = {
    propose: (parts: readonly Part[]) =>
      parts.map(({ size, error }) => (size > 1 ? { priority: error / size } : undefined)),
    separate: (part: Part) => splitter.separate(part),
  };
  const { nodes, splits } = await divide(engine, splitter.part(0, points.count), rules, points.count);
  const drops = Float64Array.from(
    splits,
    ({ node }, split) => nodes[node].error - nodes[2 * split + 1].error - nodes[2 * split + 2].error,
  );
  return { nodes, splits, rows: splitter.rows, drops };
}
