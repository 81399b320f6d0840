import type { Engine } from '../../../backend/engine.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { connectedComponents } from '../../../math/graph.ts';
import type { Partition } from '../../../math/labels.ts';
import { ascendingOrder, descendingOrder } from '../../../math/order.ts';

/** The points nearest to one point, nearest first, starting with itself or a copy. */
export interface Surroundings {
  readonly row: number;
  readonly rows: Int32Array;
  readonly distances: Float32Array;
}

const BATCH_NEIGHBORS = 2 ** 21;

/** Hands over the `count` nearest points of each of `rows`, a batch at a time. */
export async function eachSurroundings(
  engine: Engine,
  points: PointSet,
  rows: Uint32Array,
  count: number,
  visit: (batch: Surroundings[]) => Promise<void> | void,
): Promise<void> {
  const size = Math.ceil(BATCH_NEIGHBORS / count);
  for (let first = 0; first < rows.length; first += size) {
    const batch = rows.subarray(first, first + size);
    await engine.stage('balls', batch.length / rows.length, async () => {
      const { indices, distances } = await engine.stage('neighbors', 0.3, () =>
        findNeighbors(engine, points, count, selectRows(points, batch)),
      );
      await visit(
        Array.from(batch, (row, at) => ({
          row,
          rows: indices.subarray(at * count, (at + 1) * count),
          distances: distances.subarray(at * count, (at + 1) * count),
        })),
      );
    });
  }
}

/** A ball around each point, and the points that it catches: the catch digraph. */
export class Balls {
  readonly radii: Float32Array;
  readonly counts: Uint32Array;
  /** For each ball, a bit for each point. */
  private readonly catches: Int32Array[];

  constructor(count: number) {
    this.radii = new Float32Array(count);
    this.counts = new Uint32Array(count);
    this.catches = Array.from({ length: count }, () => this.noPoints());
  }

  /** From the very distances that gave the radius, so that the point on the rim is never lost. */
  grow({ row, rows, distances }: Surroundings, radius: number): void {
    let count = 0;
    for (; count < rows.length && distances[count] <= radius; count++)
      this.catches[row][rows[count] >> 5] |= 1 << rows[count];
    this.radii[row] = radius;
    this.counts[row] = count;
  }

  /** The fullest balls, as many as it takes to catch every point, without those of no radius. */
  cover(): Uint32Array {
    const ranking = descendingOrder(this.counts, ascendingOrder(this.radii));
    const caught = this.noPoints();
    let length = 0;
    ranking.forEach((ball, rank) => {
      if (this.catches[ball].every((word, at) => (word & ~caught[at]) === 0)) return;
      this.addTo(caught, ball);
      length = rank + 1;
    });
    return ranking.subarray(0, length).filter((ball) => this.radii[ball] > 0);
  }

  /** Up to `most` of the balls, each of which shares no point with those taken before it. */
  disjoint(balls: Uint32Array, most: number): Uint32Array {
    const caught = this.noPoints();
    const taken: number[] = [];
    for (const ball of balls) {
      if (taken.length === most) break;
      if (this.catches[ball].some((word, at) => word & caught[at])) continue;
      this.addTo(caught, ball);
      taken.push(ball);
    }
    return Uint32Array.from(taken);
  }

  /** Groups the balls that a chain of shared points joins. */
  chains(balls: Uint32Array): Partition {
    const firstCatcher = new Int32Array(this.radii.length).fill(-1);
    return connectedComponents(balls.length, (link) => {
      for (const [place, ball] of balls.entries()) {
        this.catches[ball].forEach((word, at) => {
          for (let bits = word; bits !== 0; bits &= bits - 1) {
            const point = 32 * at + 31 - Math.clz32(bits & -bits);
            if (firstCatcher[point] < 0) firstCatcher[point] = place;
            else link(place, firstCatcher[point], 1);
          }
        });
      }
    });
  }

  private noPoints(): Int32Array {
    return new Int32Array(Math.ceil(this.radii.length / 32));
  }

  private addTo(points: Int32Array, ball: number): void {
    for (let at = 0; at < points.length; at++) points[at] |= this.catches[ball][at];
  }
}
