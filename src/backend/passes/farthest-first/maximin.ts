import type { PointSet } from '../../../data/point-set.ts';
import { LARGEST_FLOAT } from '../../../math/float.ts';
import { clusterMembers } from '../../../math/labels.ts';
import { sequence } from '../../../math/order.ts';
import { Keys } from '../../keys.ts';
import { alignSegments } from '../../search/segments.ts';
import { BLOCK } from '../../tree/layout.ts';

/** How far the traversal of one segment has come. */
export interface Tour {
  /** The segment's rows, ascending, and its range of positions. */
  readonly members: Uint32Array;
  readonly start: number;
  readonly end: number;
  /** The rows chosen so far, and the distance of each to those before it; Infinity for the first. */
  chosen: number[];
  radii: number[];
  /** The position to choose next, and its key: zero once every distinct point is chosen. */
  next: number;
  nextKey: number;
}

/** Farthest-first traversals of separate segments of the points, which `farthestFirst` carries on. */
export class Maximin {
  readonly keys: Keys;
  readonly points: PointSet;
  /** The row at each position. */
  readonly rows: Uint32Array;
  readonly tours: Tour[];
  /** For each position, its key to the nearest chosen point, and the earliest rank that is so near. */
  readonly near: Float32Array;
  readonly ranks: Int32Array;

  /** No segment is empty. Each starts at its first row, unless `startAt` says otherwise. */
  constructor(points: PointSet, segments: readonly Uint32Array[] = [sequence(points.count)]) {
    const { rows, starts } = alignSegments(segments, BLOCK);
    this.keys = new Keys(points);
    this.points = points;
    this.rows = rows;
    this.near = new Float32Array(rows.length);
    this.ranks = new Int32Array(rows.length);
    this.tours = segments.map((members, index) => {
      const [start, end] = starts.subarray(index, index + 2);
      return { members, start, end, chosen: [], radii: [], next: start, nextKey: 0 };
    });
    for (const tour of this.tours) this.startAt(tour, tour.members[0]);
  }

  /** Forgets what a tour has chosen. It will choose `row` first. */
  startAt(tour: Tour, row: number): void {
    const next = tour.start + tour.members.indexOf(row);
    Object.assign(tour, { chosen: [], radii: [], next, nextKey: LARGEST_FLOAT });
    this.near.fill(LARGEST_FLOAT, tour.start, tour.start + tour.members.length);
  }

  /** The row that a tour would choose next, if any is left. */
  nextRow({ next, nextKey }: Tour): number | undefined {
    return nextKey > 0 ? this.rows[next] : undefined;
  }

  /** For each chosen point of a tour, the rows that are nearest to it. */
  groups({ members, start, chosen }: Tour): Uint32Array[] {
    const labels = this.ranks.subarray(start, start + members.length);
    const groups = clusterMembers({ labels, clusterCount: chosen.length });
    return groups.map((places) => places.map((place) => members[place]));
  }

  /** For the pass: records a round, and what it found for the next. */
  advance(tour: Tour, next: number, nextKey: number): void {
    tour.radii.push(tour.chosen.length === 0 ? Infinity : this.keys.toDistance(tour.nextKey));
    tour.chosen.push(this.rows[tour.next]);
    tour.next = next;
    tour.nextKey = nextKey;
  }
}
