import { MassifError } from '../data/errors.ts';
import { viewOf } from './binary/records.ts';
import { Blocks, joinBytes, requireWholeSize, type Slices } from './blocks.ts';
import { fileError } from './table.ts';

const SIGNATURE = [0x1f, 0x8b, 8];
/** A member ends with its unpacked length, modulo 2³². */
const LENGTH_BYTES = 4;
/** How far deflate shrinks at best. */
const MOST_GROWTH = 1032;
/** Small, since all that it unpacks to may be held at once. */
const FED_BYTES = 2 ** 16;

const isMemberAt = (bytes: Uint8Array, at: number): boolean =>
  SIGNATURE.every((byte, index) => bytes[at + index] === byte);

/** The bytes before the next place where a member may start. */
async function takeToSignature(packed: Blocks): Promise<Uint8Array> {
  const ahead = await packed.peek(FED_BYTES + SIGNATURE.length);
  let at = ahead.indexOf(SIGNATURE[0], 1);
  while (at >= 0 && !isMemberAt(ahead, at)) at = ahead.indexOf(SIGNATURE[0], at + 1);
  return packed.take(at < 0 ? FED_BYTES : at);
}

/**
 * A file may be several members in a row, as those of bgzip are, and a browser's decoder takes only one.
 * It is fed only when it has nothing to give, since Node's would otherwise swallow the whole file.
 */
async function* unpackMember(packed: Blocks): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream('gzip');
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  let length = 0;
  let tail: Uint8Array = new Uint8Array(0);
  const feed = async (): Promise<boolean> => {
    const next = await packed.peek(SIGNATURE.length);
    const isComplete = tail.length === LENGTH_BYTES && viewOf(tail).getUint32(0, true) === length % 2 ** 32;
    if (next.length === 0 || (isComplete && isMemberAt(next, 0))) return writer.close().then(() => false);
    const bytes = await takeToSignature(packed);
    tail = joinBytes([tail, bytes.subarray(-LENGTH_BYTES)]).subarray(-LENGTH_BYTES);
    return writer.write(bytes as Uint8Array<ArrayBuffer>).then(() => true);
  };
  let wantsMore = Promise.resolve(true);
  try {
    for (let reading = reader.read(); ; ) {
      const step = await Promise.race([reading, wantsMore]);
      if (step === true) {
        wantsMore = feed();
        continue;
      }
      const piece = await reading;
      if (piece.done) return;
      length += piece.value.length;
      yield piece.value;
      reading = reader.read();
    }
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

async function* unpack(packed: Blocks): AsyncGenerator<Uint8Array, undefined> {
  let length = 0;
  try {
    while (isMemberAt(await packed.peek(SIGNATURE.length), 0)) {
      for await (const piece of unpackMember(packed)) {
        length += piece.length;
        yield piece;
      }
    }
  } catch (cause) {
    if (cause instanceof MassifError) throw cause;
    const problem = `The gzip data breaks off after ${length} unpacked bytes`;
    throw fileError(`${problem}. The file is cut short or damaged: copy it again.`, { cause });
  }
}

export function gunzip(packed: Blocks): Blocks {
  const pieces = unpack(packed);
  return new Blocks(
    async () => (await pieces.next()).value ?? new Uint8Array(0),
    async () => void (await pieces.return(undefined)),
  );
}

/** Refuses, without unpacking it, a file that says that it is too large to be held whole. */
export async function requireUnpackedSize({ size, slice }: Slices): Promise<void> {
  requireWholeSize(size, (words) => `The file is ${words} before it is unpacked`);
  const stated = viewOf(await slice(size - LENGTH_BYTES, size)).getUint32(0, true);
  if (stated <= MOST_GROWTH * size)
    requireWholeSize(stated, (words) => `Unless it is cut short, the file unpacks to ${words} or more`);
}
