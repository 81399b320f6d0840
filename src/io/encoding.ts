import { lineAt } from './ascii.ts';
import { fileError } from './table.ts';

const CHUNK_BYTES = 2 ** 20;
const CHECKED_BYTES = 2 ** 16;
const SNIFFED_BYTES = 4096;

function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined;
}

/** In UTF-16, digits and delimiters leave every other byte zero. */
function unmarkedWideEncoding(bytes: Uint8Array): string | undefined {
  const start = bytes.subarray(0, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let i = 0; i < start.length; i++) if (start[i] === 0) zeros[i % 2]++;
  if (Math.max(...zeros) < start.length / 4 || Math.min(...zeros) > start.length / 50) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** The encoding, where the caller or the start of the file tells it. */
export function knownEncoding(start: Uint8Array, declared?: string): string | undefined {
  return markedEncoding(start) ?? declared ?? unmarkedWideEncoding(start);
}

/** In chunks, because a file may be longer than the longest string. */
function* decodeChunks(bytes: Uint8Array, decoder: TextDecoder): Generator<string> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    yield decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: true });
  }
  yield decoder.decode();
}

/** In pieces that end between characters, since a decoder that streams is several times as slow. */
function isUtf8(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      end = start + CHECKED_BYTES;
      while ((bytes[end] & 0xc0) === 0x80) end++;
      decoder.decode(bytes.subarray(start, end));
    }
    return true;
  } catch {
    return false;
  }
}

async function transcode(bytes: Uint8Array, encoding: string): Promise<Uint8Array> {
  const chunks = Array.from(decodeChunks(bytes, new TextDecoder(encoding)));
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

/** A text file as UTF-8, without its byte-order mark and the padding that old tools put at its end. */
export async function toUtf8(
  original: Uint8Array,
  declared?: string,
): Promise<{ bytes: Uint8Array; warnings: string[] }> {
  const known = knownEncoding(original, declared);
  const encoding = known ?? (isUtf8(original) ? 'utf-8' : 'windows-1252');
  let bytes = encoding === 'utf-8' ? original : await transcode(original, encoding);
  while (markedEncoding(bytes) === 'utf-8') bytes = bytes.subarray(3);
  if (bytes.at(-1) === 0x1a) bytes = bytes.subarray(0, -1);
  const zeroAt = bytes.subarray(0, SNIFFED_BYTES).indexOf(0);
  if (zeroAt >= 0) {
    const advice = 'Save it as CSV (UTF-8) or, if it is a binary format, name that with the option "format"';
    throw fileError(`Line ${lineAt(bytes, zeroAt)} has a zero byte, so this is not text. ${advice}.`);
  }
  if (known || encoding === 'utf-8') return { bytes, warnings: [] };
  const advice = 'If its words look wrong, set the option "encoding"';
  return { bytes, warnings: [`The file is not UTF-8, and was read as Windows-1252. ${advice}.`] };
}
