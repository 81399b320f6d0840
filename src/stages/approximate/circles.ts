import type { Sweep } from '../../backend/passes/measure-candidates.ts';
import type { Shortlists } from './shortlists.ts';

/** Each point's circle: its nearest listed points, then those that list it, the ones that rank it highest first. */
export interface Circles {
  readonly starts: Uint32Array;
  /** Twice the row, plus 1 if it is new to the circle. */
  readonly members: Uint32Array;
  /** How many of the members are new, as a share. */
  readonly newShare: number;
}

/** The circles from the first `breadth` entries of each list, which count as introduced from now on. */
export function drawCircles({ pointCount, width, rows, introduced }: Shortlists, breadth: number): Circles {
  const starts = new Uint32Array(pointCount + 1).fill(breadth, 1);
  for (let row = 0; row < pointCount; row++) {
    for (let rank = 0; rank < breadth; rank++) starts[rows[row * width + rank] + 1]++;
  }
  for (let row = 0; row < pointCount; row++) starts[row + 1] += starts[row];
  const members = new Uint32Array(starts[pointCount]);
  const next = starts.map((start) => start + breadth);
  let newCount = 0;
  for (let rank = 0; rank < breadth; rank++) {
    for (let row = 0; row < pointCount; row++) {
      const entry = row * width + rank;
      const isNew = 1 - introduced[entry];
      members[starts[row] + rank] = 2 * rows[entry] + isNew;
      members[next[rows[entry]]++] = 2 * row + isNew;
      introduced[entry] = 1;
      newCount += isNew;
    }
  }
  return { starts, members, newShare: newCount / (pointCount * breadth) };
}

/**
 * The `list` of a sweep over `order` in which the members of each circle meet, unless both are old.
 * Only the first `reach` members of a circle are met, or a hub's circle would cost its square.
 */
export function introductions(
  { starts, members }: Circles,
  reach: number,
  order: Uint32Array,
): Sweep['list'] {
  const metBy = new Int32Array(order.length).fill(-1);
  return (place, candidates, start) => {
    const row = order[place];
    const [first, last] = [starts[row], starts[row + 1]];
    let end = start;
    for (let own = first; own < last; own++) metBy[members[own] >>> 1] = row;
    for (let own = first; own < last; own++) {
      const host = members[own] >>> 1;
      const isNew = members[own] & 1;
      const stop = Math.min(starts[host + 1], starts[host] + reach);
      for (let theirs = starts[host]; theirs < stop; theirs++) {
        const other = members[theirs] >>> 1;
        // The lower row of a pair measures it for both. No branches: these would be mispredicted.
        const wanted = (isNew | members[theirs]) & ((row - other) >>> 31) & Number(metBy[other] !== row);
        candidates[end] = other;
        end += wanted;
        metBy[other] ^= (metBy[other] ^ row) & -wanted;
      }
    }
    return end;
  };
}
