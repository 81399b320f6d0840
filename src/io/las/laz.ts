import { createLazPerf } from 'laz-perf';
import { requireRoom } from '../../data/limits.ts';
import { viewOf } from '../binary/records.ts';
import { DAMAGED, fileError } from '../table.ts';
import { POINT_FORMATS } from './fields.ts';
import type { Header } from './header.ts';

/** What is used of laz-perf. */
interface Decoder {
  readonly HEAPU8: Uint8Array;
  _malloc(size: number): number;
  LASZip: new () => {
    open(pointer: number, length: number): void;
    getPoint(pointer: number): void;
  };
}

const VARIABLE_CHUNKS = 0xffffffff;
/** Even identical points take a few hundredths of a byte each. */
const MOST_POINTS_PER_BYTE = 1000;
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

/** The decoder would make up points from whatever follows the data, so the table of chunks is checked first. */
function requireChunks(bytes: Uint8Array, { count, pointOffset, records }: Header): void {
  const settings = records.find(({ user }) => user === 'laszip encoded')?.body;
  if (!settings || settings.length < 34)
    throw fileError(`The LAZ header lacks its "laszip encoded" record. ${DAMAGED}.`);
  if (settings[0] < 2)
    throw fileError('This LAZ is from before 2011, and has no chunks. Save it again with LASzip.');
  const view = viewOf(bytes);
  const tableAt = pointOffset + 8 > bytes.length ? pointOffset : Number(view.getBigInt64(pointOffset, true));
  if (tableAt < 0)
    throw fileError('This LAZ was written to a pipe, and has no table of chunks. Save it again with LASzip.');
  if (tableAt + 8 > bytes.length) {
    throw fileError(
      `The file ends at byte ${bytes.length}, but its compressed points run to byte ${tableAt}. ${DAMAGED}.`,
    );
  }
  const chunkSize = viewOf(settings).getUint32(12, true);
  const chunkCount = view.getUint32(tableAt + 4, true);
  const room = tableAt - pointOffset;
  const isCounted = chunkSize === VARIABLE_CHUNKS || Math.ceil(count / chunkSize) === chunkCount;
  if (!isCounted || chunkCount > room || count > MOST_POINTS_PER_BYTE * room) {
    throw fileError(
      `The header announces ${count} points, which the ${chunkCount} chunks listed at byte ${tableAt} do not hold. ${DAMAGED}.`,
    );
  }
}

export async function unpackLaz(bytes: Uint8Array, header: Header): Promise<Uint8Array> {
  const { count, stride } = header;
  if (POINT_FORMATS[header.pointFormat].fields.some(({ name }) => name === 'wavepacket_index')) {
    throw fileError('LAZ with waveforms cannot be read. Unpack it to LAS with LASzip.');
  }
  requireChunks(bytes, header);
  requireRoom('The unpacked points', count * stride, 'Split the file, or thin it out.');
  const decoder = await createDecoder();
  const points = new Uint8Array(count * stride);
  let row = 0;
  try {
    const [file, point] = [decoder._malloc(bytes.length), decoder._malloc(stride)];
    decoder.HEAPU8.set(bytes, file);
    const reader = new decoder.LASZip();
    reader.open(file, bytes.length);
    for (; row < count; row++) {
      reader.getPoint(point);
      points.set(decoder.HEAPU8.subarray(point, point + stride), row * stride);
    }
  } catch (cause) {
    throw fileError(`The compressed points go wrong after ${row} of ${count}. ${DAMAGED}.`, { cause });
  }
  return points;
}
