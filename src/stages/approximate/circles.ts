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

/** The first `reach` members of each circle as plain rows: the old ones ascending, then the new ones ascending. */
function seatGuests({ starts, members }: Circles, reach: number) {
  const guests = new Uint32Array(members.length);
  /** For each circle, where its old guests start, where its new ones do, and where they end. */
  const bounds = new Uint32Array(3 * (starts.length - 1));
  for (let host = 0, end = 0; host < starts.length - 1; host++) {
    const stop = Math.min(starts[host + 1], starts[host] + reach);
    for (let isNew = 0; isNew < 2; isNew++) {
      const start = end;
      bounds[3 * host + isNew] = start;
      for (let at = starts[host]; at < stop; at++) {
        if ((members[at] & 1) !== isNew) continue;
        const guest = members[at] >>> 1;
        let hole = end++;
        for (; hole > start && guests[hole - 1] > guest; hole--) guests[hole] = guests[hole - 1];
        guests[hole] = guest;
      }
    }
    bounds[3 * host + 2] = end;
  }
  return { guests, bounds };
}

/**
 * The `list` of a sweep over `order` in which the members of each circle meet, unless both are old.
 * Only the first `reach` members of a circle are met, or a hub's circle would cost its square.
 */
export function introductions(circles: Circles, reach: number, order: Uint32Array): Sweep['list'] {
  const { starts, members } = circles;
  const { guests, bounds } = seatGuests(circles, reach);
  const metBy = new Int32Array(order.length).fill(-1);
  return (place, candidates, start) => {
    const row = order[place];
    const [first, last] = [starts[row], starts[row + 1]];
    let end = start;
    for (let own = first; own < last; own++) metBy[members[own] >>> 1] = row;
    for (let own = first; own < last; own++) {
      const host = members[own] >>> 1;
      // A row that is old to this circle has met the other old ones.
      for (let run = 3 * host + 1 - (members[own] & 1); run < 3 * host + 2; run++) {
        // The lower row of a pair measures it for both.
        for (let at = bounds[run + 1] - 1, stop = bounds[run]; at >= stop && guests[at] > row; at--) {
          const other = guests[at];
          // A branch here would often be mispredicted.
          candidates[end] = other;
          end += Number(metBy[other] !== row);
          metBy[other] = row;
        }
      }
    }
    return end;
  };
}
