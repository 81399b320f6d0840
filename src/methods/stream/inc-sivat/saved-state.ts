// A stored format: docs/methods/inc-sivat.md describes it. Every later release must open every version.

import { describeValue, MassifError } from '../../../data/errors.ts';
import { pointSet } from '../../../data/point-set.ts';
import { resolveOptions } from '../../../define/options.ts';
import { HeldPoints } from './held-points.ts';
import { type Sampling, samplingOptions } from './options.ts';
import { type Choices, Sampler } from './sampler.ts';

export interface StreamState {
  readonly sampling: Sampling;
  /** None until the first point. */
  readonly sampler?: Sampler;
}

interface Contents extends Choices {
  readonly first: number;
  readonly count: number;
  readonly shift: number[];
  readonly spread: number[];
  readonly origin: number[];
}

const SIGNATURE = 'MASSIFIS';
const VERSION = 1;
const AT = { version: 8, checksum: 12, headerLength: 16, header: 20 };

/** FNV-1a, of all that follows the checksum. */
function checksumOf(bytes: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (let at = AT.headerLength; at < bytes.length; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash >>> 0;
}

function refusal(problem: string): MassifError {
  return new MassifError('INVALID_MODEL', problem);
}

function damaged(detail: string): MassifError {
  return refusal(`This saved state is damaged: ${detail}. Resume from another copy, or open a new stream.`);
}

function contentsOf({ held, choices, frame }: Sampler): Contents {
  const [shift, spread, origin] = [frame.shift, frame.spread, frame.origin].map((row) => Array.from(row));
  return { first: held.first, count: held.end - held.first, shift, spread, origin, ...choices };
}

export function saveState({ sampling, sampler }: StreamState): Uint8Array {
  const text = JSON.stringify({ sampling, contents: sampler && contentsOf(sampler) });
  const header = text.padEnd(4 * Math.ceil(text.length / 4));
  const data = sampler?.held.points().data ?? [];
  const groups = sampler?.held.groups() ?? [];
  const body = AT.header + header.length;
  const bytes = new Uint8Array(body + 4 * (data.length + groups.length));
  const words = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode(SIGNATURE));
  bytes.set(new TextEncoder().encode(header), AT.header);
  new Float32Array(bytes.buffer, body).set(data);
  new Int32Array(bytes.buffer, body + 4 * data.length).set(groups);
  words.setUint32(AT.version, VERSION, true);
  words.setUint32(AT.headerLength, header.length, true);
  words.setUint32(AT.checksum, checksumOf(bytes), true);
  return bytes;
}

/** Nothing, if the parts do not fit together. */
function readSampler(sampling: Sampling, contents: Contents, body: ArrayBufferLike): Sampler | undefined {
  const { first, count, chosen, sample, anchor } = contents;
  const [shift, spread, origin] = [contents.shift, contents.spread, contents.origin].map((row) =>
    Float64Array.from(row),
  );
  const dims = origin.length;
  const data = new Float32Array(body, 0, count * dims);
  const groups = new Int32Array(body, data.byteLength);
  const isHeld = (point: number): boolean =>
    Number.isSafeInteger(point) && point >= first && point < first + count;
  const sound =
    Number.isSafeInteger(first) &&
    groups.length === count &&
    spread.length === shift.length &&
    dims === (sampling.metric === 'haversine' ? 3 : shift.length) &&
    [shift, spread, origin, data].every((values) => values.every(Number.isFinite)) &&
    groups.every((group) => group >= 0 && group < chosen.length) &&
    chosen.every(isHeld) &&
    sample.every(isHeld) &&
    sample.includes(anchor);
  if (!sound) return undefined;
  const held = new HeldPoints(pointSet(data, dims, sampling.metric), groups, first);
  return new Sampler(sampling, { metric: sampling.metric, shift, spread, origin }, held, {
    chosen,
    sample,
    anchor,
  });
}

function readState(bytes: Uint8Array, body: number): StreamState | undefined {
  try {
    const header = JSON.parse(new TextDecoder().decode(bytes.subarray(AT.header, body)));
    const sampling = resolveOptions('incSivat', samplingOptions, header.sampling) as Sampling;
    if (sampling.maximinCount === undefined) return undefined;
    if (!header.contents) return { sampling };
    const sampler = readSampler(sampling, header.contents, new Uint8Array(bytes.subarray(body)).buffer);
    return sampler && { sampling, sampler };
  } catch {
    return undefined;
  }
}

function asBytes(saved: unknown): Uint8Array {
  if (ArrayBuffer.isView(saved)) return new Uint8Array(saved.buffer, saved.byteOffset, saved.byteLength);
  if (saved instanceof ArrayBuffer) return new Uint8Array(saved);
  throw refusal(`incSivat.resume takes the bytes that a stream's save() gave, not ${describeValue(saved)}.`);
}

export function loadState(saved: unknown): StreamState {
  const bytes = asBytes(saved);
  if (new TextDecoder().decode(bytes.subarray(0, SIGNATURE.length)) !== SIGNATURE)
    throw refusal(`These bytes are not a saved state of incSivat. Pass what a stream's save() gave.`);
  if (bytes.length < AT.header) throw damaged('it is cut short');
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = words.getUint32(AT.version, true);
  if (version > VERSION) {
    const versions = `Its format is version ${version}, and this release reads up to ${VERSION}`;
    throw refusal(`This state was saved by a newer release of Massif. ${versions}. Update Massif.`);
  }
  if (version === 0 || words.getUint32(AT.checksum, true) !== checksumOf(bytes))
    throw damaged('it was changed or cut short after it was saved');
  const state = readState(bytes, AT.header + words.getUint32(AT.headerLength, true));
  if (!state) throw damaged('its parts do not fit together');
  return state;
}
