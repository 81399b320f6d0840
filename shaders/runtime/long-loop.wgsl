// Counts the steps of a loop that no compiler can shorten.

var<storage, read_write> steps: array<u32>;

fn run(invocation: u32) {
  if (invocation != 0u) {
    return;
  }
  var value = 1u;
  var count = 0u;
  while (count < steps[0] && value != 0u) {
    value = (value * 1664525u) | 1u;
    count++;
  }
  steps[1] = count;
}
