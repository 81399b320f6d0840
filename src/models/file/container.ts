// The bytes of a model file, for any plain data with typed arrays. docs/models.md describes them.

import { MassifError } from '../../data/errors.ts';
import { requireRoom } from '../../data/limits.ts';
import { crc32 } from '../../math/crc32.ts';

const SIGNATURE = [0x89, 0x4d, 0x41, 0x53, 0x53, 0x49, 0x46, 0x0a];
const VERSION = 1;
/** Where each word of the preamble lies, and where the text starts. */
const AT = { version: 8, checksum: 12, textBytes: 16, dataBytes: 20, text: 24 };
const ALIGNMENT = 8;

const ARRAY_TYPES = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  float32: Float32Array,
  float64: Float64Array,
};
export type ArrayType = keyof typeof ARRAY_TYPES;

const aligned = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

/** By tag, since `instanceof` fails for arrays from another frame. */
export function arrayTypeOf(value: unknown): string | undefined {
  if (!ArrayBuffer.isView(value)) return undefined;
  return Object.prototype.toString.call(value).slice('[object '.length, -'Array]'.length).toLowerCase();
}

export function modelError(message: string): MassifError {
  return new MassifError('INVALID_MODEL', message);
}

export function damaged(problem: string): MassifError {
  return modelError(`The model file is damaged: ${problem}. Copy it again, or save the model anew.`);
}

export function tooNew(evidence: string): MassifError {
  return modelError(`The model was saved by a newer Massif: ${evidence}. Update Massif to read it.`);
}

export function pack(contents: object): Uint8Array<ArrayBuffer> {
  const arrays: [offset: number, array: ArrayBufferView][] = [];
  let dataBytes = 0;
  const json = JSON.stringify(contents, (_, value) => {
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
    const type = arrayTypeOf(value);
    if (!type) return value;
    const offset = dataBytes;
    arrays.push([offset, value]);
    dataBytes += aligned(value.byteLength);
    return { $array: type, offset, length: value.length };
  });
  const text = new TextEncoder().encode(json);
  const dataStart = AT.text + aligned(text.length);
  requireRoom('The model file', dataStart + dataBytes, 'Fit fewer points, or use kMeans or clusivat.');
  const bytes = new Uint8Array(dataStart + dataBytes);
  bytes.set(SIGNATURE);
  bytes.fill(0x20, AT.text, dataStart).set(text, AT.text);
  for (const [offset, { buffer, byteOffset, byteLength }] of arrays)
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), dataStart + offset);
  const view = new DataView(bytes.buffer);
  view.setUint32(AT.version, VERSION, true);
  view.setUint32(AT.textBytes, dataStart - AT.text, true);
  view.setUint32(AT.dataBytes, dataBytes, true);
  view.setUint32(AT.checksum, crc32(bytes.subarray(AT.textBytes)), true);
  return bytes;
}

function verifiedParts(bytes: Uint8Array): { text: Uint8Array; data: Uint8Array } {
  if (!SIGNATURE.every((byte, at) => bytes[at] === byte))
    throw modelError('This is not a Massif model. Give a file that saveModel or --save-model wrote.');
  if (bytes.length < AT.text) throw damaged(`it ends after ${bytes.length} bytes`);
  const word = (at: number): number => new DataView(bytes.buffer, bytes.byteOffset).getUint32(at, true);
  if (word(AT.version) > VERSION)
    throw tooNew(`its format is version ${word(AT.version)}, and this release reads up to ${VERSION}`);
  if (word(AT.version) === 0) throw damaged('it has no version');
  const dataStart = AT.text + word(AT.textBytes);
  const length = dataStart + word(AT.dataBytes);
  if (length !== bytes.length) throw damaged(`it has ${bytes.length} bytes, and should have ${length}`);
  if (crc32(bytes.subarray(AT.textBytes)) !== word(AT.checksum)) throw damaged('its checksum does not match');
  return { text: bytes.subarray(AT.text, dataStart), data: bytes.subarray(dataStart) };
}

export function unpack(bytes: Uint8Array): unknown {
  const { text, data } = verifiedParts(bytes);
  let used = 0;
  const revive = (
    _: string,
    value: { $number?: string; $array?: ArrayType; offset: number; length: number } | null,
  ): unknown => {
    if (value?.$number !== undefined) return Number(value.$number);
    if (value?.$array === undefined) return value;
    const { $array: type, offset, length } = value;
    if (!Object.hasOwn(ARRAY_TYPES, type)) throw damaged('an array is of no known type');
    const end = offset + length * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
    // No two arrays share bytes, so together they are never larger than the file.
    if (offset !== used || !Number.isInteger(length) || length < 0 || end > data.length)
      throw damaged('an array does not lie where it should');
    used = aligned(end);
    const array = new ARRAY_TYPES[type](length);
    new Uint8Array(array.buffer).set(data.subarray(offset, end));
    return array;
  };
  try {
    return JSON.parse(new TextDecoder().decode(text), revive);
  } catch (error) {
    throw error instanceof MassifError ? error : damaged('its description is not JSON');
  }
}
