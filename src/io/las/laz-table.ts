import { viewOf } from '../binary/records.ts';
import type { Slices } from '../blocks.ts';
import { DAMAGED, fileError } from '../table.ts';
import { SeriesReader } from './arithmetic.ts';
import { POINT_FORMATS } from './fields.ts';
import type { Header } from './header.ts';

/** Points that are compressed by themselves, and the bytes that they lie between. */
export interface LazChunk {
  readonly count: number;
  readonly start: number;
  readonly end: number;
}

export const FIRST_LAYERED_FORMAT = 6;

const AT = { chunkSize: 12, firstItemVersion: 38 };
const VARIABLE_CHUNKS = 0xffffffff;
const [POINTWISE, LAYERED] = [2, 3];
/** Even identical points take a few hundredths of a byte each. */
const MOST_POINTS_PER_BYTE = 1000;
const MOST_BYTES_PER_ENTRY = 16;
const POINTER_BYTES = 8;

function readChunkSize({ records, pointFormat }: Header): number {
  if (POINT_FORMATS[pointFormat].fields.some(({ name }) => name === 'wavepacket_index'))
    throw fileError('LAZ with waveforms cannot be read. Unpack it to LAS with LASzip.');
  const settings = records.find(({ user }) => user === 'laszip encoded')?.body;
  if (!settings || settings.length <= AT.firstItemVersion)
    throw fileError(`The LAZ header lacks its "laszip encoded" record. ${DAMAGED}.`);
  const compressor = pointFormat < FIRST_LAYERED_FORMAT ? POINTWISE : LAYERED;
  if (settings[0] !== compressor || settings[AT.firstItemVersion] < 2)
    throw fileError('This LAZ has an early form of the compression. Save it again with LASzip.');
  return viewOf(settings).getUint32(AT.chunkSize, true);
}

async function findTable({ size, slice }: Slices, pointOffset: number): Promise<number> {
  const pointerAt = async (at: number): Promise<number> =>
    at + POINTER_BYTES > size ? at : Number(viewOf(await slice(at, at + POINTER_BYTES)).getBigInt64(0, true));
  const stated = await pointerAt(pointOffset);
  // A writer that cannot go back, as on a pipe, puts the pointer last.
  const tableAt = stated === -1 ? await pointerAt(size - POINTER_BYTES) : stated;
  if (tableAt + 8 > size)
    throw fileError(
      `The file ends at byte ${size}, but its compressed points run to byte ${tableAt}. ${DAMAGED}.`,
    );
  if (tableAt <= pointOffset) throw fileError(`The LAZ file has no table of chunks. ${DAMAGED}.`);
  return tableAt;
}

/** The decoder would make up points from whatever follows the data, so the chunks must account for all. */
export async function readChunkTable(file: Slices, header: Header): Promise<LazChunk[]> {
  const { count: total, pointOffset, stride } = header;
  const chunkSize = readChunkSize(header);
  const tableAt = await findTable(file, pointOffset);
  const chunkCount = viewOf(await file.slice(tableAt, tableAt + 8)).getUint32(4, true);
  const fault = (): Error =>
    fileError(
      `The header announces ${total} points, which the ${chunkCount} chunks listed at byte ${tableAt} do not hold. ${DAMAGED}.`,
    );
  const isVariable = chunkSize === VARIABLE_CHUNKS;
  // A chunk starts with a point that is not compressed. Some writers end with an empty one.
  if ((chunkCount - 1) * stride > tableAt - pointOffset) throw fault();
  const entries = new SeriesReader(
    await file.slice(tableAt + 8, tableAt + 8 + MOST_BYTES_PER_ENTRY * (chunkCount + 1)),
  );
  const chunks: LazChunk[] = [];
  let left = total;
  for (let index = 0, start = pointOffset + POINTER_BYTES; index < chunkCount; index++) {
    const count = isVariable ? entries.next(0) : Math.min(chunkSize, left);
    const length = entries.next(1);
    const isPossible = count > 0 ? length >= stride && count <= MOST_POINTS_PER_BYTE * length : isVariable;
    if (!isPossible || count > left || start + length > tableAt) throw fault();
    if (count > 0) chunks.push({ count, start, end: start + length });
    left -= count;
    start += length;
  }
  if (left > 0) throw fault();
  return chunks;
}
