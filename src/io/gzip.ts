import { MassifError } from '../data/errors.ts';
import { requireRoom } from '../data/limits.ts';
import { joinBytes } from './blocks.ts';
import { fileError } from './table.ts';

export async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  const packed = new Blob([bytes as Uint8Array<ArrayBuffer>]).stream();
  const reader = packed.pipeThrough(new DecompressionStream('gzip')).getReader();
  const pieces: Uint8Array[] = [];
  let length = 0;
  try {
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      pieces.push(piece.value);
      length += piece.value.length;
      requireRoom('The unpacked file', length, 'Split it, or thin it out.');
    }
  } catch (cause) {
    await reader.cancel().catch(() => undefined);
    if (cause instanceof MassifError) throw cause;
    const problem = `The gzip data breaks off after ${length} unpacked bytes`;
    throw fileError(`${problem}. The file is cut short or damaged: copy it again.`, { cause });
  }
  return joinBytes(pieces);
}
