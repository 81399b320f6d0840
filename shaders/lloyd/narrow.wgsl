// Lists the centres for one box and run. A centre is left out if the favourite, whose farthest corner is the
// nearest, beats it throughout the box by more than rounding could undo.

// Above any error that underflow can put in a key.
const LEAST_GAP = 1e-35;

var<storage, read> boxes: array<vec4f>;
var<storage, read> centers: array<vec4f>;
var<storage, read_write> lists: array<u32>;

fn run(invocation: u32) {
  let list = listOf(batch.first / batch.blockCount, batch.first % batch.blockCount) + invocation;
  let lastSlot = batch.end - 1u;
  let member = list / boxCount();
  if (list > listOf(lastSlot / batch.blockCount, lastSlot % batch.blockCount) || runs[member].phase == DONE) {
    return;
  }
  let k = runs[member].k;
  let box = boxAt(list % boxCount());
  let table = member * batch.capacity * QUADS;
  var low: array<vec4f, QUADS>;
  var high: array<vec4f, QUADS>;
  for (var quad = 0u; quad < QUADS; quad++) { // unroll
    low[quad] = boxes[box + quad];
    high[quad] = boxes[box + QUADS + quad];
  }

  var farthest = FAR;
  var favorite = 0u;
  for (var center = 0u; center < k; center++) {
    var key = 0.0;
    for (var quad = 0u; quad < QUADS; quad++) { // unroll
      let place = centers[table + center * QUADS + quad];
      let gaps = max(place - low[quad], high[quad] - place);
      key += dot(gaps, gaps);
    }
    favorite = select(favorite, center, key < farthest);
    farthest = min(farthest, key);
  }
  var rival: array<vec4f, QUADS>;
  for (var quad = 0u; quad < QUADS; quad++) { // unroll
    rival[quad] = centers[table + favorite * QUADS + quad];
  }

  let slack = f32(batch.dims + 8u) / 4194304.0;
  let margin = slack * farthest + LEAST_GAP;
  var count = 0u;
  for (var center = 0u; center < k; center++) {
    var keys = vec2f();
    for (var quad = 0u; quad < QUADS; quad++) { // unroll
      let place = centers[table + center * QUADS + quad];
      // Where the centre does best against the favourite.
      let corner = select(low[quad], high[quad], place > rival[quad]);
      keys += vec2f(dot(corner - place, corner - place), dot(corner - rival[quad], corner - rival[quad]));
    }
    if (keys[0] * (1.0 - slack) <= keys[1] + margin) {
      count++;
      lists[list * batch.listWords + min(count, batch.listWords - 1u)] = center;
    }
  }
  lists[list * batch.listWords] = select(k, count, count < batch.listWords);
}
