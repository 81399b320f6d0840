import { createLazPerf } from 'laz-perf';
import { requireRoom } from '../../data/limits.ts';
import { viewOf } from '../binary/records.ts';
import type { Slices } from '../blocks.ts';
import { DAMAGED, fileError } from '../table.ts';
import { POINT_FORMATS } from './fields.ts';
import type { Header } from './header.ts';
import { FIRST_LAYERED_FORMAT, readChunkTable } from './laz-table.ts';

/** What is used of laz-perf. */
interface Decoder {
  readonly HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(pointer: number): void;
  ChunkDecoder: new () => {
    open(pointFormat: number, stride: number, pointer: number): void;
    getPoint(pointer: number): void;
    delete(): void;
  };
}

/** Those of point format 6. Each later format adds one, and so does each extra byte. */
const LEAST_LAYERS = 9;
/** Zeros after a chunk, since the decoder reads a little ahead. */
const SLACK_BYTES = 16;
const NODE_EVENTS = ['uncaughtException', 'unhandledRejection'];

/** A new one for each file, since its memory never shrinks, and a fault leaves it unusable. */
async function createDecoder(): Promise<Decoder> {
  const quiet = { print() {}, printErr() {} };
  if (!globalThis.process?.versions?.node) {
    const { LAZ_BINARY } = await import('./laz-binary.ts');
    return createLazPerf({ ...quiet, wasmBinary: await (await fetch(LAZ_BINARY)).arrayBuffer() });
  }
  // It adds listeners that would end the caller's process at any stray error.
  const events: NodeJS.EventEmitter = process;
  const counts = NODE_EVENTS.map((event) => events.listenerCount(event));
  const decoder = createLazPerf(quiet);
  for (const [index, event] of NODE_EVENTS.entries()) {
    for (const listener of events.listeners(event).slice(counts[index]))
      events.off(event, listener as () => void);
  }
  return decoder;
}

/** A layered chunk states the length of each layer, and the decoder allocates whatever it reads there. */
function holdsItsLayers(chunk: Uint8Array, { pointFormat, stride }: Header): boolean {
  if (pointFormat < FIRST_LAYERED_FORMAT) return true;
  const layerCount =
    LEAST_LAYERS + pointFormat - FIRST_LAYERED_FORMAT + stride - POINT_FORMATS[pointFormat].size;
  const lengthsAt = stride + 4;
  let end = lengthsAt + 4 * layerCount;
  for (let layer = 0; layer < layerCount && end <= chunk.length; layer++)
    end += viewOf(chunk).getUint32(lengthsAt + 4 * layer, true);
  return end <= chunk.length;
}

function unpackChunk(decoder: Decoder, chunk: Uint8Array, count: number, header: Header): Uint8Array {
  const { pointFormat, stride } = header;
  if (!holdsItsLayers(chunk, header)) throw new RangeError('A layer is too long');
  const [packed, points] = [chunk.length + SLACK_BYTES, count * stride].map((size) => decoder._malloc(size));
  if (!packed || !points) throw new RangeError('A chunk is too long');
  decoder.HEAPU8.fill(0, packed + chunk.length, packed + chunk.length + SLACK_BYTES).set(chunk, packed);
  const reader = new decoder.ChunkDecoder();
  reader.open(pointFormat, stride, packed);
  for (let row = 0; row < count; row++) reader.getPoint(points + row * stride);
  reader.delete();
  const unpacked = decoder.HEAPU8.slice(points, points + count * stride);
  for (const pointer of [packed, points]) decoder._free(pointer);
  return unpacked;
}

/** Checks the file's table of chunks, and gives the points of each as LAS stores them. */
export async function openLaz(file: Slices, header: Header): Promise<AsyncIterable<Uint8Array>> {
  const chunks = await readChunkTable(file, header);
  async function* unpackAll(): AsyncGenerator<Uint8Array> {
    const decoder = await createDecoder();
    for (const { count, start, end } of chunks) {
      requireRoom(
        'A chunk of the points',
        count * header.stride + end - start,
        'Save the file again with LASzip.',
      );
      const chunk = await file.slice(start, end);
      try {
        yield unpackChunk(decoder, chunk, count, header);
      } catch (cause) {
        throw fileError(`The compressed points go wrong after byte ${start}. ${DAMAGED}.`, { cause });
      }
    }
  }
  return unpackAll();
}
