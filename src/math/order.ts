/** 0, 1, …, count − 1. */
export function sequence(count: number): Uint32Array {
  const values = new Uint32Array(count);
  for (let i = 0; i < count; i++) values[i] = i;
  return values;
}

const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;

/** Sorts `order` by `keys[order[i]]`, stably. A radix sort: comparisons cost ten times as much. */
function sortByWords(keys: Uint32Array, order: Uint32Array): Uint32Array {
  const count = order.length;
  let words: Uint32Array = new Uint32Array(count);
  for (let i = 0; i < count; i++) words[i] = keys[order[i]];
  let nextWords: Uint32Array = new Uint32Array(count);
  let nextOrder: Uint32Array = new Uint32Array(count);
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    const starts = new Uint32Array(DIGITS + 1);
    for (let i = 0; i < count; i++) starts[((words[i] >>> shift) & (DIGITS - 1)) + 1]++;
    if (starts.includes(count)) continue;
    for (let digit = 1; digit < DIGITS; digit++) starts[digit] += starts[digit - 1];
    for (let i = 0; i < count; i++) {
      const to = starts[(words[i] >>> shift) & (DIGITS - 1)]++;
      nextWords[to] = words[i];
      nextOrder[to] = order[i];
    }
    [words, nextWords, order, nextOrder] = [nextWords, words, nextOrder, order];
  }
  return order;
}

type Sortable = Float32Array | Float64Array | Uint32Array;

function orderBy(values: Sortable, flip: number, ties?: Uint32Array): Uint32Array {
  const width = values.BYTES_PER_ELEMENT / 4;
  const bits = new Uint32Array(values.buffer, values.byteOffset, values.length * width);
  const sign = values instanceof Uint32Array ? 0 : 0x80000000;
  const keys = new Uint32Array(values.length);
  let order: Uint32Array = ties?.slice() ?? sequence(values.length);
  for (let word = 0; word < width; word++) {
    const top = word === width - 1 ? sign : 0;
    for (let i = 0; i < keys.length; i++) {
      // Floats order like their bits once negatives are inverted and the rest get the sign bit.
      keys[i] = (values[i] < 0 ? ~bits[i * width + word] : bits[i * width + word] | top) ^ flip;
    }
    order = sortByWords(keys, order);
  }
  return order;
}

/** Indices from the least value to the greatest. Equal values keep their order in `ties`, else by index. */
export function ascendingOrder(values: Sortable, ties?: Uint32Array): Uint32Array {
  return orderBy(values, 0, ties);
}

/** Indices from the greatest value to the least. Equal values keep their order in `ties`, else by index. */
export function descendingOrder(values: Sortable, ties?: Uint32Array): Uint32Array {
  return orderBy(values, -1, ties);
}

/** The place of each index in `order`. */
export function ranksOf(order: Uint32Array): Uint32Array {
  const ranks = new Uint32Array(order.length);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  return ranks;
}

/** The indices below `count` that pass `test`, ascending. */
export function indicesWhere(count: number, test: (index: number) => boolean): Uint32Array {
  const indices = new Uint32Array(count);
  let found = 0;
  for (let i = 0; i < count; i++) if (test(i)) indices[found++] = i;
  return indices.slice(0, found);
}
