// Neighbours shortlisted by vectors quantised to 16 bits. src/backend/passes/quantized-neighbors/vectors.ts
// has the layout and the proof of the bound.

import { NONE, pairOf, UNBOUNDED } from './search/job';
import { BALL_STEPS, quantizeRow, roundoff } from './shared/quantize';
import { quantizedTile } from './shared/tile';

/** Added to both sides, it makes a signed comparison an unsigned one. */
const SIGN: u32 = 0x80000000;

// Offsets into a record. Its list ends where it starts, so the list's last gap is the word before.
const LOCK: usize = 4;
const VECTOR: usize = 8;
// Offsets into a block of eight hosts, which starts with their squared lengths.
const LAST_GAPS: usize = 32;
const COLUMNS: usize = 64;
/** The scratch area holds one tile of gaps, then the blocks. */
const TILE_BYTES: usize = 128;

let values: usize = 0;
let dims: u32 = 0;
let center: usize = 0;
let radius: f32 = 0;
let records: usize = 0;
let recordBytes: usize = 0;
let listBytes: usize = 0;
let scratch: usize = 0;
let order: usize = 0;
let area: usize = 0;
let option: u32 = 0;

@unmanaged
class Shortlists {
  values: usize;
  dims: u32;
  center: usize;
  radius: f32;
  records: usize;
  recordWords: u32;
  width: u32;
  /** Lists the points to work on. Each kernel says what it makes of `area` and `option`. */
  order: usize;
  area: usize;
  option: u32;
}

export function configure(job: Shortlists, ownScratch: usize): void {
  values = job.values;
  dims = job.dims;
  center = job.center;
  radius = job.radius;
  records = job.records;
  recordBytes = job.recordWords * 4;
  listBytes = job.width * 8;
  scratch = ownScratch;
  order = job.order;
  area = job.area;
  option = job.option;
}

// @inline
function pointAt(place: u32): u32 {
  return load<u32>(order + place * 4);
}

// @inline
function recordOf(point: u32): usize {
  return records + point * recordBytes;
}

/** Gives each point its quantised vector and an empty list. */
export function quantize(first: u32, end: u32): void {
  for (let place = first; place < end; place++) {
    const row = values + pointAt(place) * dims * 4;
    const record = recordOf(pointAt(place));
    store<u32>(record, i32x4.extract_lane(quantizeRow(row, dims, center, radius, record + VECTOR, 0), 0));
    for (let at = record - listBytes; at < record; at += 8) store<i64>(at, -1);
  }
}

/** Puts a pair in an ascending list, unless it is there already or comes after the last. */
function insert(start: usize, end: usize, pair: u64): void {
  let hole = start;
  // Halving without a branch, since none here could be predicted.
  for (let length = end - start; length > 8; ) {
    const half = (length >> 4) << 3;
    hole += half * usize(load<u64>(hole + half - 8) < pair);
    length -= half;
  }
  if (load<u64>(hole) <= pair) return;
  for (let at = end - 8; at > hole; at -= 8) store<u64>(at, load<u64>(at - 8));
  store<u64>(hole, pair);
}

/** A list ends up with the least pairs that it was offered, whichever thread came first. */
function offer(point: u32, other: u32, gap: u32): u32 {
  const record = recordOf(point);
  // The last gap only falls, so a stale one lets too much through, never too little.
  if (point !== other && gap <= load<u32>(record - 4)) {
    while (atomic.xchg<u32>(record + LOCK, 1) !== 0);
    insert(record - listBytes, record, pairOf(other, gap));
    atomic.store<u32>(record + LOCK, 0);
  }
  return load<u32>(record - 4) + SIGN;
}

/** Marks those of a guest's gaps to a block that neither end has room for. */
// @inline
function misses(block: usize, guest: usize, gaps: usize): v128 {
  const last = i32x4.splat((load<u32>(guest - 4) & option) + SIGN);
  return i16x8.narrow_i32x4_s(
    i32x4.gt_s(v128.load(gaps), i32x4.max_s(last, v128.load(block, LAST_GAPS))),
    i32x4.gt_s(v128.load(gaps, 16), i32x4.max_s(last, v128.load(block, LAST_GAPS + 16))),
  );
}

/** Stores the gaps of four guests and a block, and gives a bit for each that may enter a list. */
// @inline
function fillTile(
  block: usize,
  vectorBytes: usize,
  guest0: usize,
  guest1: usize,
  guest2: usize,
  guest3: usize,
): u32 {
  const words = block + COLUMNS - 8 * VECTOR;
  quantizedTile(block, words, guest0, guest1, guest2, guest3, VECTOR, VECTOR + vectorBytes, scratch);
  const front = i8x16.narrow_i16x8_s(misses(block, guest0, scratch), misses(block, guest1, scratch + 32));
  const back = i8x16.narrow_i16x8_s(misses(block, guest2, scratch + 64), misses(block, guest3, scratch + 96));
  return ~(i8x16.bitmask(front) | (i8x16.bitmask(back) << 16));
}

/** Four guests meet the packed hosts. Places past the last repeat it, which lists ignore. */
function visit(firstHost: u32, lastHost: u32, guest: u32, lastGuest: u32, vectorBytes: usize): void {
  const guest0 = recordOf(pointAt(guest));
  const guest1 = recordOf(pointAt(min(guest + 1, lastGuest)));
  const guest2 = recordOf(pointAt(min(guest + 2, lastGuest)));
  const guest3 = recordOf(pointAt(min(guest + 3, lastGuest)));
  let block = scratch + TILE_BYTES;
  for (let host = firstHost; host <= lastHost; host += 8, block += COLUMNS + vectorBytes * 8) {
    for (
      let hits = fillTile(block, vectorBytes, guest0, guest1, guest2, guest3);
      hits !== 0;
      hits &= hits - 1
    ) {
      const hit = ctz(hits);
      const gap = load<u32>(scratch + hit * 4) + SIGN;
      const point = pointAt(min(host + (hit & 7), lastHost));
      const other = pointAt(min(guest + (hit >> 3), lastGuest));
      store<u32>(block + (hit & 7) * 4, offer(point, other, gap), LAST_GAPS);
      if (option !== 0) offer(other, point, gap);
    }
  }
}

/**
 * `area` holds meetings: the first and last place of the hosts, then of the guests. Hosts list their
 * guests. If `option` is all ones, and not zero, guests list their hosts too.
 */
export function meet(first: u32, end: u32): void {
  const vectorBytes = ((dims + 1) >> 1) * 4;
  for (let meeting = area + first * 16; meeting < area + end * 16; meeting += 16) {
    const firstHost = load<u32>(meeting);
    const lastHost = load<u32>(meeting, 4);
    const lastGuest = load<u32>(meeting, 12);
    for (let seat: u32 = 0; seat <= ((lastHost - firstHost) | 7); seat++) {
      const record = recordOf(pointAt(min(firstHost + seat, lastHost)));
      const lane = scratch + TILE_BYTES + (seat >> 3) * (COLUMNS + vectorBytes * 8) + (seat & 7) * 4;
      store<u32>(lane, load<u32>(record) + SIGN);
      store<u32>(lane, load<u32>(record - 4) + SIGN, LAST_GAPS);
      for (let at: usize = 0; at < vectorBytes; at += 4)
        store<u32>(lane + at * 8, load<u32>(record + at, VECTOR), COLUMNS);
    }
    for (let guest = load<u32>(meeting, 8); guest <= lastGuest; guest += 4)
      visit(firstHost, lastHost, guest, lastGuest, vectorBytes);
  }
}

/** Below the key of every pair whose gap is at least this. */
// @inline
function leastKey(gap: u32): f64 {
  const steps = max(0, sqrt(f64(gap)) - sqrt(f64(dims)) - 2 * f64(roundoff(dims)));
  const distance = (steps * f64(radius)) / f64(BALL_STEPS);
  return distance * distance * (1 - f64(dims + 4) * f32.EPSILON) - f32.MIN_NORMAL_VALUE;
}

/**
 * Measures each point's list as the dense tiles would, and writes its nearest `option` pairs to
 * `area`. Where no point beyond the list can be among them, the place in `order` becomes NONE.
 */
export function refine(first: u32, end: u32): void {
  for (let place = first; place < end; place++) {
    const own = values + pointAt(place) * dims * 4;
    const record = recordOf(pointAt(place));
    const start = area + place * option * 8;
    const stop = start + option * 8;
    for (let at = start; at < stop; at += 8) store<u64>(at, pairOf(NONE, UNBOUNDED));
    for (let entry = record - listBytes; entry < record && load<u32>(entry) !== NONE; entry += 8) {
      if (leastKey(load<u32>(entry, 4)) > load<f32>(stop - 4)) {
        store<u32>(order + place * 4, NONE);
        break;
      }
      const other = values + load<u32>(entry) * dims * 4;
      let key: f32 = 0;
      for (let at: usize = 0; at < dims * 4; at += 4) {
        const difference = load<f32>(other + at) - load<f32>(own + at);
        key += difference * difference;
      }
      insert(start, stop, pairOf(load<u32>(entry), reinterpret<u32>(key)));
    }
  }
}
