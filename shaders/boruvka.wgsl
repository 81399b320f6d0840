// Borůvka's rounds: components join along their lightest edges until one is left. Everything is in tree
// order, and weights are the bits of keys. Where edges tie any will do, but the choice goes by rows, so
// that it is the same on every backend.
// include columns/distances.wgsl
// include columns/keys.wgsl

// A partner that says that all of a point's listed neighbours are in its component.
const ENCLOSED = 0xfffffffeu;
// What a root waits for before it joins another component.
const NOTHING = 0u;
const SEARCH = 1u;
// A component with most of the points would be the dearest to search, and the others will come to it.
const OTHERS = 2u;
// In a component that knows of no edge yet, one point in so many looks first, to set a limit for the rest.
const SCOUT_STRIDE = 64u;

var<uniform> runLength: u32;
var<uniform> count: u32;
var<uniform> dims: u32;
var<uniform> width: u32;
var<uniform> rank: u32;
var<uniform> salt: u32;
var<uniform> isScouting: u32;
// Added to the bits of a limit; zero for none. Looking beyond it proves higher floors, which spare a point the next rounds.
var<uniform> lookAhead: u32;

var<storage, read> rows: array<u32>;
var<storage, read> positions: array<u32>;
var<storage, read> blocks: array<f32>;
var<storage, read_write> pairs: array<u32>; // own row
// For each point: its root; the key that no edge of it is below; a weight that none of its edges to other
// components is below; and the lightest such edge that it knows.
var<storage, read_write> components: array<u32>;
var<storage, read_write> cores: array<u32>;
var<storage, read_write> floors: array<u32>;
var<storage, read_write> partners: array<u32>;
var<storage, read_write> weights: array<u32>;
// For each root: its points, what it waits for, its lightest known edge and that edge's row, and where it leads.
var<storage, read_write> sizes: array<atomic<u32>>;
var<storage, read_write> waits: array<atomic<u32>>;
var<storage, read_write> lightest: array<atomic<u32>>;
var<storage, read_write> lightestRows: array<atomic<u32>>;
var<storage, read_write> goals: array<u32>;
// The roots, and those that wait for nothing.
var<storage, read_write> tallies: array<atomic<u32>>;
var<storage, read_write> flags: array<u32>;
var<storage, read_write> limits: array<u32>;
var<storage, read> askers: array<u32>;
var<storage, read> found: array<u32>; // own row
// A root joins another at most once, and keeps that edge: the ends at its position, the rest at its row.
var<storage, read_write> edgeEnds: array<u32>;
var<storage, read_write> edgeWeights: array<u32>;
var<storage, read_write> edgeLengths: array<u32>;
var<storage, read> order: array<u32>;
var<storage, read_write> lowRows: array<u32>;
var<storage, read_write> highRows: array<u32>;
var<storage, read_write> distances: array<f32>;

fn takeCores(at: u32) { // step
  cores[askers[at]] = found[2u * (at * width + rank) + 1u];
}

fn measureCores(at: u32) { // step
  distances[rows[at]] = distanceOf(cores[at]);
}

fn startForest(at: u32) { // step
  floors[at] = cores[at];
  partners[at] = NONE;
  edgeWeights[at] = NONE;
  for (var i = 2u * at * width; i < 2u * (at + 1u) * width; i += 2u) {
    pairs[i] = positions[pairs[i]];
  }
}

fn startRound(at: u32) { // step
  var roots = 0u;
  for (var point = at * runLength; point < min((at + 1u) * runLength, count); point++) {
    if (components[point] == point) {
      let isMost = 2u * atomicLoad(&sizes[point]) > count;
      atomicStore(&waits[point], select(NOTHING, OTHERS, isMost));
      atomicStore(&lightest[point], select(NONE, 0u, isMost));
      atomicStore(&lightestRows[point], NONE);
      roots++;
    }
  }
  if (roots > 0u) {
    atomicAdd(&tallies[0], roots);
  }
}

fn offer(component: u32, weight: u32) {
  if (weight < atomicLoad(&lightest[component])) {
    atomicMin(&lightest[component], weight);
  }
}

fn offerKnownEdges(at: u32) { // step
  let own = components[at];
  var partner = partners[at];
  if (partner == ENCLOSED || atomicLoad(&waits[own]) == OTHERS) {
    return;
  }
  if (partner == NONE || components[partner] == own) {
    var weight = NONE;
    var reach = 0u;
    partner = ENCLOSED;
    for (var i = 2u * at * width; i < 2u * (at + 1u) * width && reach < weight; i += 2u) {
      reach = max(pairs[i + 1u], cores[at]);
      let other = pairs[i];
      if (components[other] != own && max(reach, cores[other]) < weight) {
        weight = max(reach, cores[other]);
        partner = other;
      }
    }
    // No point beyond those just seen is nearer than the last of them.
    floors[at] = max(floors[at], min(weight, reach));
    partners[at] = partner;
    weights[at] = weight;
  }
  offer(own, weights[at]);
}

fn mayImprove(point: u32) -> bool {
  return floors[point] < atomicLoad(&lightest[components[point]]);
}

fn noteWaiting(at: u32) { // step
  if (mayImprove(at) && atomicLoad(&waits[components[at]]) == NOTHING) {
    atomicStore(&waits[components[at]], SEARCH);
  }
}

fn countSettled(at: u32) { // step
  var settled = 0u;
  for (var point = at * runLength; point < min((at + 1u) * runLength, count); point++) {
    settled += u32(components[point] == point && atomicLoad(&waits[point]) == NOTHING);
  }
  if (settled > 0u) {
    atomicAdd(&tallies[1], settled);
  }
}

// A round makes no search while a quarter of the components know their lightest edge without one.
fn roundSearches() -> bool {
  return 4u * atomicLoad(&tallies[1]) < atomicLoad(&tallies[0]);
}

fn flagAskers(at: u32) { // step
  var asks = roundSearches() && mayImprove(at);
  if (asks) {
    let known = atomicLoad(&lightest[components[at]]);
    limits[at] = select(known + lookAhead, NONE, known == NONE || lookAhead == 0u);
    if (isScouting == 1u) {
      asks = known == NONE && (components[at] == at || hashed(rows[at]) % SCOUT_STRIDE == 0u);
    }
  }
  flags[at] = u32(asks);
}

fn offerFoundEdges(at: u32) { // step
  let point = askers[at];
  if (point == NONE) {
    return;
  }
  // With no edge within the limit, the weight is the limit.
  let weight = found[2u * at + 1u];
  floors[point] = weight;
  if (found[2u * at] != NONE) {
    partners[point] = positions[found[2u * at]];
    weights[point] = weight;
    offer(components[point], weight);
  }
}

fn chooseEdges(at: u32) { // step
  let own = components[at];
  if (partners[at] < ENCLOSED && weights[at] == atomicLoad(&lightest[own])) {
    atomicMin(&lightestRows[own], rows[at]);
  }
}

fn aimRoots(at: u32) { // step
  var goal = NONE;
  if (components[at] == at && atomicLoad(&waits[at]) <= select(NOTHING, SEARCH, roundSearches())) {
    goal = components[partners[positions[atomicLoad(&lightestRows[at])]]];
  }
  goals[at] = goal;
}

// The edges of a cycle all weigh the same, so any one may be dropped. A root that may be on one joins only
// a root that comes before it in an order that changes with each round.
fn joinRoots(at: u32) { // step
  let goal = goals[at];
  if (goal == NONE) {
    return;
  }
  let weight = atomicLoad(&lightest[at]);
  let next = goals[goal];
  var isSafe = next == NONE || atomicLoad(&lightest[goal]) < weight;
  if (!isSafe && next != at) {
    isSafe = goals[next] == goal || goals[next] == NONE || atomicLoad(&lightest[next]) < weight;
  }
  if (isSafe || hashed(rows[goal] + salt) < hashed(rows[at] + salt)) {
    components[at] = goal;
  }
}

fn keepEdges(at: u32) { // step
  if (goals[at] != NONE && components[at] != at) {
    let point = positions[atomicLoad(&lightestRows[at])];
    edgeEnds[2u * at] = point;
    edgeEnds[2u * at + 1u] = partners[point];
  }
}

fn addSizes(at: u32) { // step
  if (goals[at] != NONE && components[at] != at) {
    atomicAdd(&sizes[components[at]], atomicLoad(&sizes[at]));
    edgeWeights[rows[at]] = atomicLoad(&lightest[at]);
  }
}

fn measureEdges(at: u32) { // step
  var key = 0.0;
  if (edgeWeights[rows[at]] != NONE) {
    for (var column = 0u; column < dims; column++) {
      let one = blocks[inBlocks(edgeEnds[2u * at], column, dims)];
      key = foldGap(key, one - blocks[inBlocks(edgeEnds[2u * at + 1u], column, dims)]);
    }
  }
  edgeLengths[rows[at]] = bitcast<u32>(key);
}

fn listEdges(at: u32) { // step
  let root = positions[order[at]];
  let one = rows[edgeEnds[2u * root]];
  let other = rows[edgeEnds[2u * root + 1u]];
  lowRows[at] = min(one, other);
  highRows[at] = max(one, other);
  distances[at] = distanceOf(edgeWeights[order[at]]);
}
