import { DAMAGED, fileError } from '../table.ts';

/** Three bytes stand for 264 at most. */
const MOST_GROWTH = 88;

/** Unpacks the LZF data from `start` to `end`, which must come to `length` bytes. */
export function unpackLzf(bytes: Uint8Array, start: number, end: number, length: number): Uint8Array {
  const fault = (at: number): Error => fileError(`The compressed points go wrong at byte ${at}. ${DAMAGED}.`);
  if (length > MOST_GROWTH * (end - start)) throw fault(start);
  const output = new Uint8Array(length);
  let filled = 0;
  for (let at = start; at < end; ) {
    const control = bytes[at++];
    if (control < 32) {
      const stop = filled + control + 1;
      if (at + control >= end || stop > length) throw fault(at);
      while (filled < stop) output[filled++] = bytes[at++];
    } else {
      const stop = filled + 2 + (control >> 5) + (control >> 5 === 7 ? bytes[at++] : 0);
      const distance = ((control & 31) << 8) + bytes[at++] + 1;
      if (at > end || distance > filled || stop > length) throw fault(at);
      for (; filled < stop; filled++) output[filled] = output[filled - distance];
    }
  }
  if (filled < length) throw fault(end);
  return output;
}
