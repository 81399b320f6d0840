// Nearest-neighbour descent. No step's result depends on the order in which its atomics take effect.
// include columns/words.wgsl

// A list is `width` pairs of a row and a key, nearest first; NONEs fill it up. SIGN marks the row of a
// neighbour that has been introduced to the others.
const ROW = 0x7fffffffu;
// A member of a circle is its rank reversed in four bits, its row plus 1, and whether it is new; or 0.
const MEMBER = 0x0fffffffu;
const PIVOTS = 8u;
// Inverses modulo 2³².
const SCRAMBLE = 0x9e3779b1u;
const UNSCRAMBLE = 0x0e8b2f51u;

var<uniform> count: u32;
var<uniform> width: u32;
var<uniform> formerWidth: u32;
var<uniform> mask: u32;
var<uniform> breadth: u32;
var<uniform> capacity: u32;
var<uniform> start: u32;
var<uniform> salt: u32;
var<uniform> shift: u32;

var<storage, read> former: array<u32>; // own row
var<storage, read_write> own: array<u32>; // own row
var<storage, read_write> lists: array<u32>; // paged
// Each list's last key, close together because most offers get no further.
var<storage, read_write> bounds: array<u32>;
// The new members, the fours of candidates, and whether any key is 0.
var<storage, read_write> tally: array<atomic<u32>>;
var<storage, read_write> seats: array<atomic<u32>>; // paged
var<storage, read> seated: array<u32>; // paged
var<storage, read_write> cells: array<u32>; // own row
var<storage, read_write> paths: array<u32>; // own row
var<storage, read> order: array<u32>;

// A batch of rows, each with room for `capacity` candidates.
var<storage, read_write> owners: array<u32>; // own row
var<storage, read_write> counts: array<u32>; // own row
var<storage, read_write> candidates: array<u32>; // own row
var<storage, read_write> keys: array<u32>; // own row
// The pairs of the batch that may improve a row's list, as a chain of their places plus 1.
var<storage, read_write> heads: array<atomic<u32>>;
var<storage, read> links: array<u32>;
var<storage, read> senders: array<u32>;
var<storage, read> sentKeys: array<u32>;

// A cell goes by the row of the pivot that made it. Each of its seats goes to a random one of its rows.
fn electPivots(at: u32) { // step
  let cell = cells[at];
  if ((cell != NONE) & onPage(cell)) {
    _ = atomicMax(&seats[cell * PIVOTS + hashed(at ^ salt) % PIVOTS], (at ^ salt) * SCRAMBLE);
  }
}

// A cell with an empty seat has few rows, and is a leaf.
fn listPivots(at: u32) { // step
  let cell = cells[at];
  if (cell == NONE) {
    counts[at] = 0u;
  } else if (onPage(cell)) {
    counts[at] = PIVOTS;
    for (var i = 0u; i < PIVOTS; i++) {
      let seat = seated[cell * PIVOTS + i];
      candidates[at * PIVOTS + i] = (seat * UNSCRAMBLE) ^ salt;
      if (seat == 0u) {
        counts[at] = 0u;
      }
    }
  }
}

// A path has three bits for each level, and random ones below.
fn followPivots(at: u32) { // step
  let noise = hashed(hashed(at) ^ salt);
  let path = select(paths[at], noise, shift == 29u);
  // Ties go to a random pivot, so that a pile of copies is split too.
  var nearest = noise % PIVOTS;
  for (var turn = 1u; turn < counts[at]; turn++) {
    let pivot = (noise + turn) % PIVOTS;
    nearest = select(nearest, pivot, keys[at * PIVOTS + pivot] < keys[at * PIVOTS + nearest]);
  }
  cells[at] = select(NONE, candidates[at * PIVOTS + nearest], counts[at] > 0u);
  paths[at] = (path & ~(7u << shift)) | (nearest << shift);
}

fn takeBatch(at: u32) { // step
  owners[at] = order[start + at];
}

fn listFollowers(at: u32) { // step
  counts[at] = width;
  for (var i = 0u; i < capacity; i++) {
    candidates[at * capacity + i] = order[(start + at + i + 1u) % count];
  }
}

// A circle has 3 × breadth seats: for a row's nearest, then for those that list it and rank it highest.
fn drawCircles(at: u32) { // step
  var fresh = 0u;
  for (var rank = 0u; rank < breadth; rank++) {
    let entry = own[2u * (at * width + rank)];
    let other = entry & ROW;
    let isNew = u32(entry < SIGN);
    if (onPage(at)) {
      atomicStore(&seats[3u * at * breadth + rank], 2u * other + 2u + isNew);
    }
    // Whoever loses a seat tries the next, so they end up sorted.
    var member = select(0u, ((15u - 16u * rank / breadth) << 28u) | (2u * at + 2u + isNew), onPage(other));
    for (var seat = breadth; (seat < 3u * breadth) & (member > 0u); seat++) {
      member = min(member, atomicMax(&seats[3u * other * breadth + seat], member));
    }
    // The last page.
    if (onPage(count - 1u)) {
      own[2u * (at * width + rank)] = entry | SIGN;
      fresh += isNew;
    }
  }
  _ = atomicAdd(&tally[0u], fresh);
}

// Drops the ranks and the repeats from a circle, and puts its new members first.
fn tidyCircles(at: u32) { // step
  let first = 3u * at * breadth;
  var fresh = first;
  var end = first;
  for (var i = first; i < first + 3u * breadth; i++) {
    let member = own[i] & MEMBER;
    if (member == 0u) {
      break;
    }
    own[i] = 0u;
    var isRepeat = false;
    for (var j = first; j < select(first, end, i >= first + breadth); j++) {
      isRepeat = isRepeat | ((own[j] ^ member) < 2u);
    }
    if (!isRepeat) {
      let to = select(end, fresh, (member & 1u) == 1u);
      own[end] = own[to];
      own[to] = member;
      fresh += member & 1u;
      end++;
    }
  }
}

// Until they are measured, a row's keys are a hash set of the rows that it has met, plus 1. Gives 1 for a new one.
fn meet(at: u32, name: u32) -> u32 {
  var slot = (name * SCRAMBLE) >> shift;
  var held = keys[at * capacity + slot];
  while (min(held, held ^ name) > 0u) {
    slot = (slot + 1u) & (capacity - 1u);
    held = keys[at * capacity + slot];
  }
  keys[at * capacity + slot] = name;
  return u32(held == 0u);
}

// The members of each circle meet, unless both are old. `former` has the row's own circle.
fn listGuests(at: u32) { // step
  let size = 3u * breadth;
  let row = owners[at];
  var listed = counts[at];
  if (onPage(0u)) {
    listed = 0u;
    for (var i = 0u; i < capacity; i++) {
      keys[at * capacity + i] = 0u;
    }
    _ = meet(at, row + 1u);
    for (var i = at * size; (i < (at + 1u) * size) && (former[i] > 0u); i++) {
      _ = meet(at, former[i] >> 1u);
    }
  }
  // The set must not fill up.
  for (var i = at * size; (i < (at + 1u) * size) & (listed + 2u * size < capacity - capacity / 8u); i++) {
    let member = former[i];
    let host = (member >> 1u) - 1u;
    let end = select(0u, size, (member > 0u) & onPage(host));
    for (var seat = 0u; seat < end; seat++) {
      let guest = seated[host * size + seat];
      if (min(guest, (guest | member) & 1u) == 0u) {
        break;
      }
      let other = (guest >> 1u) - 1u;
      // One row of a pair measures it for both, and each row about half of its pairs.
      let measures = ((other ^ row) & 1u) == u32(row < other);
      // A CPU would often mispredict this branch, and does better to meet the row itself again.
      if (measures | !ON_DEVICE) {
        candidates[at * capacity + listed] = other;
        listed += meet(at, select(row, other, measures) + 1u);
      }
    }
  }
  counts[at] = listed;
  for (var i = listed; i % 4u > 0u; i++) {
    candidates[at * capacity + i] = row;
  }
}

// Ties go to the lowest row, so the order of offers does not matter.
fn offer(row: u32, other: u32, key: u32) {
  let first = 2u * row * width;
  let end = first + 2u * width;
  var hole = end;
  while (hole > first) {
    let before = lists[hole - 2u] & ROW;
    // A pair always has the same key, so one that is listed already is met on the way.
    if (before == other) {
      return;
    }
    if (lists[hole - 1u] < key + u32(before < other)) {
      break;
    }
    hole -= 2u;
  }
  if (hole < end) {
    for (var i = end - 1u; i > hole + 1u; i--) {
      lists[i] = lists[i - 2u];
    }
    lists[hole] = other;
    lists[hole + 1u] = key;
    bounds[row] = lists[end - 1u];
  }
}

fn takeOwnOffers(at: u32) { // step
  let row = owners[at];
  if (onPage(row)) {
    for (var i = at * capacity; i < at * capacity + counts[at]; i++) {
      if (keys[i] <= bounds[row]) {
        offer(row, candidates[i], keys[i]);
      }
    }
    _ = atomicAdd(&tally[1u], (counts[at] + 2u) / 4u);
    if (lists[2u * row * width + 1u] == 0u) {
      _ = atomicOr(&tally[2u], 1u);
    }
  }
}

// Each candidate that is posted gives way to its link.
fn postOffers(at: u32) { // step
  for (var i = at * capacity; i < at * capacity + counts[at]; i++) {
    let other = candidates[i];
    if (keys[i] <= bounds[other]) {
      candidates[i] = atomicExchange(&heads[other], i + 1u);
    }
  }
}

fn takePostedOffers(at: u32) { // step
  if (onPage(at)) {
    for (var link = atomicExchange(&heads[at], 0u); link > 0u; link = links[link - 1u]) {
      offer(at, senders[(link - 1u) / capacity], sentKeys[link - 1u]);
    }
  }
}

fn resizeLists(at: u32) { // step
  for (var i = 0u; i < 2u * width; i++) {
    var word = NONE;
    if (i < 2u * formerWidth) {
      word = former[2u * at * formerWidth + i] & mask;
    }
    own[2u * at * width + i] = word;
  }
}

// Three hashes of a row's words.
fn hashRows(at: u32) { // step
  for (var turn = 0u; turn < 3u; turn++) {
    var hash = hashed(turn + 1u);
    for (var i = 0u; i < width; i++) {
      hash = hashed(hash + former[at * width + i]) + turn;
    }
    own[3u * at + turn] = hash;
  }
}

// `former` has the list of each row's first copy, which is in `owners`.
fn shareLists(at: u32) { // step
  let first = 2u * at * width;
  own[first] = owners[at];
  own[first + 1u] = 0u;
  var to = first + 2u * u32(owners[at] != at);
  for (var i = first; to < first + 2u * width; i += 2u) {
    if (former[i] != at) {
      own[to] = former[i];
      own[to + 1u] = former[i + 1u];
      to += 2u;
    }
  }
}
