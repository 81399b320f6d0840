// Copies rows of words that may have gaps between them, and from or to a buffer that a command cannot.

struct Rows {
  words: u32,
  width: u32,
  stride: u32,
  firstRead: u32,
  firstWritten: u32,
}

var<uniform> rows: Rows;
var<storage, read> original: array<u32>;
var<storage, read_write> copy: array<u32>;

fn run(invocation: u32) {
  if (invocation < rows.words) {
    let word = invocation / rows.width * rows.stride + invocation % rows.width;
    copy[rows.firstWritten + invocation] = original[rows.firstRead + word];
  }
}
