import { viewOf } from '../binary/records.ts';

const MAGIC = 0x184d2204;
const MOST_GROWTH = 255;
const [HAS_DICTIONARY, HAS_SIZE, HAS_CHECKSUMS] = [1, 8, 16];

/** Gives the new end of the output. A match may reach back into earlier blocks. */
function unpackBlock(block: Uint8Array, output: Uint8Array, start: number): number {
  let at = 0;
  let end = start;
  const readLength = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = block[at++] === 255) length += block[at];
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = readLength(token >> 4);
    output.set(block.subarray(at, at + literals), end);
    at += literals;
    end += literals;
    if (at >= block.length) break;
    const distance = block[at++] | (block[at++] << 8);
    const stop = end + readLength(token & 15) + 4;
    if (distance === 0 || distance > end || !(stop <= output.length))
      throw new Error('an LZ4 match is out of range');
    for (; end < stop; end++) output[end] = output[end - distance];
  }
  return end;
}

/** An LZ4 frame, as in the Feather files of pandas. Parquet's decoders know only lone blocks. */
export function unpackLz4Frame(frame: Uint8Array, length: number): Uint8Array {
  const view = viewOf(frame);
  if (view.getUint32(0, true) !== MAGIC || length > MOST_GROWTH * frame.length)
    throw new Error('not an LZ4 frame');
  const flags = frame[4];
  const output = new Uint8Array(length);
  let at = 7 + (flags & HAS_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
  let end = 0;
  for (let word = view.getInt32(at, true); word !== 0; word = view.getInt32(at, true)) {
    const block = frame.subarray(at + 4, at + 4 + (word & 0x7fffffff));
    // The top bit marks a block that is stored as it is.
    if (word < 0) output.set(block, end);
    end = word < 0 ? end + block.length : unpackBlock(block, output, end);
    at += 4 + block.length + (flags & HAS_CHECKSUMS ? 4 : 0);
  }
  if (end !== length) throw new Error('an LZ4 frame has the wrong length');
  return output;
}
