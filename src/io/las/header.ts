import { paddedText, viewOf } from '../binary/records.ts';
import { DAMAGED, fileError } from '../table.ts';
import { POINT_FORMATS } from './fields.ts';

/** The byte at which each entry of the header starts. */
export const AT = {
  globalEncoding: 6,
  majorVersion: 24,
  minorVersion: 25,
  software: 58,
  headerSize: 94,
  pointOffset: 96,
  recordCount: 100,
  pointFormat: 104,
  stride: 105,
  legacyCount: 107,
  scales: 131,
  origins: 155,
  bounds: 179,
  waveformOffset: 227,
  extendedOffset: 235,
  extendedCount: 243,
  count: 247,
  countsByReturn: 255,
} as const;

/** By minor version. */
export const HEADER_SIZES = [227, 227, 227, 235, 375];
export const RECORD_HEAD = 54;
const EXTENDED_RECORD_HEAD = 60;
const COMPRESSION_BITS = 0xc0;
const INTERNAL_WAVEFORMS = 2;

/** A variable-length record: the projection, say, or the names of extra fields. */
export interface LasRecord {
  readonly user: string;
  readonly id: number;
  readonly offset: number;
  /** With its head. */
  readonly bytes: Uint8Array;
  readonly body: Uint8Array;
}

export interface Header {
  readonly bytes: Uint8Array;
  readonly minorVersion: number;
  readonly pointFormat: number;
  readonly isCompressed: boolean;
  readonly pointOffset: number;
  readonly stride: number;
  readonly count: number;
  readonly scales: number[];
  readonly origins: number[];
  /** The records before the points, and those after. */
  readonly records: LasRecord[];
  readonly extendedRecords: LasRecord[];
}

function readRecords(bytes: Uint8Array, start: number, count: number, head: number): LasRecord[] {
  const view = viewOf(bytes);
  const records: LasRecord[] = [];
  for (let offset = start; records.length < count; ) {
    let end = offset + head;
    if (end <= bytes.length) {
      end +=
        head === RECORD_HEAD
          ? view.getUint16(offset + 20, true)
          : Number(view.getBigUint64(offset + 20, true));
    }
    if (end > bytes.length)
      throw fileError(`The LAS record at byte ${offset} runs past byte ${bytes.length}. ${DAMAGED}.`);
    const [user, id] = [paddedText(bytes, offset + 2, 16), view.getUint16(offset + 18, true)];
    records.push({
      user,
      id,
      offset,
      bytes: bytes.subarray(offset, end),
      body: bytes.subarray(offset + head, end),
    });
    offset = end;
  }
  return records;
}

function readExtendedRecords(bytes: Uint8Array, minorVersion: number): LasRecord[] {
  const view = viewOf(bytes);
  if (minorVersion < 3) return [];
  const start = Number(view.getBigUint64(minorVersion === 3 ? AT.waveformOffset : AT.extendedOffset, true));
  const hasWaveforms = (bytes[AT.globalEncoding] & INTERNAL_WAVEFORMS) !== 0;
  const count = minorVersion === 3 ? Number(hasWaveforms) : view.getUint32(AT.extendedCount, true);
  return start > 0 ? readRecords(bytes, start, count, EXTENDED_RECORD_HEAD) : [];
}

export function readHeader(bytes: Uint8Array): Header {
  if (paddedText(bytes, 0, 4) !== 'LASF')
    throw fileError('The file does not start with "LASF", so it is not LAS or LAZ.');
  const [majorVersion, minorVersion] = bytes.subarray(AT.majorVersion);
  const leastSize = HEADER_SIZES[minorVersion];
  if (bytes.length < (leastSize ?? HEADER_SIZES[0]))
    throw fileError(`The file ends at byte ${bytes.length}, inside its header. ${DAMAGED}.`);
  if (majorVersion !== 1 || !leastSize)
    throw fileError(`This is LAS ${majorVersion}.${minorVersion}. Save it as LAS 1.4 or older.`);

  const view = viewOf(bytes);
  const wrong = (what: string, at: number): Error =>
    fileError(`The header has an impossible ${what} at byte ${at}. ${DAMAGED}.`);
  const size = view.getUint16(AT.headerSize, true);
  const pointOffset = view.getUint32(AT.pointOffset, true);
  const pointFormat = bytes[AT.pointFormat] & ~COMPRESSION_BITS;
  const stride = view.getUint16(AT.stride, true);
  const triple = (at: number): number[] => [0, 8, 16].map((step) => view.getFloat64(at + step, true));
  const [scales, origins] = [triple(AT.scales), triple(AT.origins)];
  if (size < leastSize || size > pointOffset) throw wrong('size', AT.headerSize);
  if (pointFormat >= POINT_FORMATS.length) throw wrong('point format', AT.pointFormat);
  if (stride < POINT_FORMATS[pointFormat].size) throw wrong('point size', AT.stride);
  if (scales.includes(0) || ![...scales, ...origins].every(Number.isFinite))
    throw wrong('scale or offset', AT.scales);

  const longCount = minorVersion === 4 ? Number(view.getBigUint64(AT.count, true)) : 0;
  return {
    bytes: bytes.subarray(0, size),
    minorVersion,
    pointFormat,
    isCompressed: bytes[AT.pointFormat] !== pointFormat,
    pointOffset,
    stride,
    count: longCount || view.getUint32(AT.legacyCount, true),
    scales,
    origins,
    records: readRecords(
      bytes.subarray(0, pointOffset),
      size,
      view.getUint32(AT.recordCount, true),
      RECORD_HEAD,
    ),
    extendedRecords: readExtendedRecords(bytes, minorVersion),
  };
}
