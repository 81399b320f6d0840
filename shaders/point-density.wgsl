// Densities from lists of neighbours, and from kernel sums. They come out in row order.
// include columns/distances.wgsl

// Keeps the density of a pile of duplicates finite, as a share of the mean distance.
const DUPLICATE_GUARD = 0.001;

var<uniform> count: u32;
var<uniform> width: u32;
// Mean distances are held times two to this power, so that neither their sum nor their inverse leaves f32.
var<uniform> lift: i32;
var<uniform> lastSlot: u32;

var<storage, read> pairs: array<u32>; // own row
var<storage, read> rows: array<u32>; // own row
var<storage, read> total: array<f32>;
var<storage, read> blocks: array<u32>;
// A hash table of places: the position of some point at each, and the lowest row there.
var<storage, read_write> occupants: array<atomic<u32>>;
var<storage, read_write> lowestRows: array<atomic<u32>>;
var<storage, read_write> slots: array<u32>;
var<storage, read> sums: array<f32>;
var<storage, read_write> density: array<f32>;

fn averageDistances(at: u32) { // step
  var sum = 0.0;
  for (var i = at * width; i < (at + 1u) * width; i++) {
    sum += shifted(distanceOf(pairs[2u * i + 1u]), lift);
  }
  density[rows[at]] = sum / f32(max(width, 1u));
}

fn invertDistances(at: u32) { // step
  let guard = DUPLICATE_GUARD * total[0] / f32(count);
  density[at] = select(shifted(1.0 / max(density[at] + guard, 1e-37), lift), 1.0, total[0] == 0.0);
}

fn isSamePlace(one: u32, other: u32) -> bool {
  var column = 0u;
  while (column < width && blocks[inBlocks(one, column, width)] == blocks[inBlocks(other, column, width)]) {
    column++;
  }
  return column == width;
}

fn findCopies(at: u32) { // step
  var slot = 0u;
  for (var column = 0u; column < width; column++) {
    slot = hashed(slot + blocks[inBlocks(at, column, width)] + column);
  }
  loop {
    slot &= lastSlot;
    let occupant = atomicLoad(&occupants[slot]);
    if (occupant == NONE) {
      _ = atomicCompareExchangeWeak(&occupants[slot], NONE, at);
    } else if (isSamePlace(at, occupant)) {
      break;
    } else {
      slot++;
    }
  }
  atomicMin(&lowestRows[slot], rows[at]);
  slots[at] = slot;
}

fn shareAmongCopies(at: u32) { // step
  density[rows[at]] = sums[atomicLoad(&lowestRows[slots[at]])];
}
