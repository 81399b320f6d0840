// Copies words out of a buffer that may be bound but not copied from.

var<storage, read> original: array<u32>;
var<storage, read_write> copy: array<u32>;

fn run(invocation: u32) {
  if (invocation < arrayLength(&original)) {
    copy[invocation] = original[invocation];
  }
}
