// Sorts the points by their cells: a radix sort, of which each round is one call.

const DIGIT_BITS: u32 = 10;
const DIGITS: u32 = 1 << DIGIT_BITS;
/** Cells are signed numbers of three digits. */
const SIGN: u32 = 1 << (3 * DIGIT_BITS - 1);

// @inline
function counterOf(cell: u32, shift: u32, counters: usize): usize {
  return counters + (((cell ^ SIGN) >> shift) & (DIGITS - 1)) * 4;
}

/** Orders stably by one digit. `from` and `to` each hold the cells and, `rowsAt` bytes on, their rows. */
export function sortByDigit(
  digit: u32,
  count: u32,
  from: usize,
  to: usize,
  rowsAt: u32,
  counters: usize,
): void {
  const shift = digit * DIGIT_BITS;
  const end = from + count * 4;
  memory.fill(counters, 0, DIGITS * 4);
  for (let at = from; at < end; at += 4) {
    const counter = counterOf(load<u32>(at), shift, counters);
    store<u32>(counter, load<u32>(counter) + 4);
  }
  for (let counter = counters, next = to; counter < counters + DIGITS * 4; counter += 4) {
    const bytes = load<u32>(counter);
    store<usize>(counter, next);
    next += bytes;
  }
  for (let at = from; at < end; at += 4) {
    const cell = load<u32>(at);
    const counter = counterOf(cell, shift, counters);
    const place = load<usize>(counter);
    store<usize>(counter, place + 4);
    store<u32>(place, cell);
    store<u32>(place + rowsAt, load<u32>(at + rowsAt));
  }
}
