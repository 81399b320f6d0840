import type { Keys } from '../../backend/keys.ts';
import type { Sweep } from '../../backend/passes/measure-candidates.ts';
import type { Neighbors } from '../../backend/passes/neighbors/lists.ts';

/** The nearest points that each point has met so far, nearest first. An empty place holds −1 and Infinity. */
export class Shortlists {
  readonly pointCount: number;
  readonly width: number;
  readonly rows: Int32Array;
  readonly keys: Float32Array;
  /** 1 where a neighbour has been introduced to the point's other neighbours. */
  readonly introduced: Uint8Array;
  /** Each list's last key, close together because most offers get no further. */
  private readonly worst: Float32Array;

  /** Starts from the entries of `narrower`, if given. */
  constructor(pointCount: number, width: number, narrower?: Shortlists) {
    this.pointCount = pointCount;
    this.width = width;
    this.rows = new Int32Array(pointCount * width).fill(-1);
    this.keys = new Float32Array(pointCount * width).fill(Infinity);
    this.introduced = new Uint8Array(pointCount * width);
    this.worst = new Float32Array(pointCount).fill(Infinity);
    for (let row = 0; narrower && row < pointCount; row++) {
      const [start, end] = [row * narrower.width, (row + 1) * narrower.width];
      this.rows.set(narrower.rows.subarray(start, end), row * width);
      this.keys.set(narrower.keys.subarray(start, end), row * width);
      this.introduced.set(narrower.introduced.subarray(start, end), row * width);
    }
  }

  /** The `collect` of a sweep over `order` that offers each pair to both of its ends. */
  collector(order: Uint32Array): Sweep['collect'] {
    const { worst } = this;
    return (place, candidates, keys, start, end) => {
      const row = order[place];
      for (let at = start; at < end; at++) {
        const other = candidates[at];
        if (keys[at] <= worst[row]) this.offer(row, other, keys[at]);
        if (keys[at] <= worst[other]) this.offer(other, row, keys[at]);
      }
    };
  }

  /** The first `count` of each list, all of which must be filled. */
  toNeighbors(count: number, converter: Keys): Neighbors {
    const indices = new Int32Array(this.pointCount * count);
    const distances = new Float32Array(indices.length);
    for (let row = 0; row < this.pointCount; row++) {
      for (let place = 0; place < count; place++) {
        indices[row * count + place] = this.rows[row * this.width + place];
        distances[row * count + place] = converter.toDistance(this.keys[row * this.width + place]);
      }
    }
    return { count, indices, distances };
  }

  /** Ties go to the lowest row, so the order of offers does not matter. */
  private offer(row: number, other: number, key: number): void {
    const { rows, keys, introduced, width } = this;
    const first = row * width;
    const last = first + width - 1;
    let hole = last + 1;
    while (hole > first && (keys[hole - 1] > key || (keys[hole - 1] === key && rows[hole - 1] > other)))
      hole--;
    // A pair always has the same key, so one that is listed already is right here.
    if (hole > last || (hole > first && rows[hole - 1] === other)) return;
    for (let at = last; at > hole; at--) {
      rows[at] = rows[at - 1];
      keys[at] = keys[at - 1];
      introduced[at] = introduced[at - 1];
    }
    rows[hole] = other;
    keys[hole] = key;
    introduced[hole] = 0;
    this.worst[row] = keys[last];
  }
}
