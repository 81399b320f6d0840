import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { type ReadOptions, readPoints } from '../../src/io/index.ts';
import { WRITERS } from '../../src/io/writers.ts';
import { corruptions, RUNS } from './damage.ts';

type Contents = string | Uint8Array;

export const fixture = (name: string): Buffer => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
export const bytesOf = (numbers: ArrayBufferView): Buffer => Buffer.from(numbers.buffer);
export const read = (name: string, contents: Contents, options?: ReadOptions) =>
  readPoints(new File([contents], name), options);
export const edited = (file: Buffer, from: string | RegExp, to: string): Buffer =>
  Buffer.from(file.toString('latin1').replace(from, to), 'latin1');

/** Every column of a file by its name. */
export async function cellsOf(name: string, contents: Contents) {
  const { columns, count } = (await read(name, contents)).table;
  return Object.fromEntries(
    columns.map(({ name, cell }) => [name, Array.from({ length: count }, (_, row) => cell(row))]),
  );
}

/** What `--out` writes for a file, with the labels -1, 0, 1 and so on. */
export async function converted(name: string, contents: Contents, extension: string) {
  const { table, columns, count } = await read(name, contents);
  const draft = (await WRITERS.get(extension).load())(table, columns);
  const pieces = draft.write(Int32Array.from({ length: count }, (_, row) => row - 1));
  return { file: Buffer.concat(Array.from(pieces, (piece) => Buffer.from(piece))), warnings: draft.warnings };
}

export async function expectCutsRefused(name: string, file: Uint8Array, whole = file.length): Promise<void> {
  for (let length = 0; length < whole; length++) {
    await expect(read(name, file.subarray(0, length)), `cut at ${length}`).rejects.toMatchObject({
      code: 'INVALID_FILE',
      message: expect.stringContaining(`${name}: `),
    });
  }
}

export async function expectDamageSurvived(name: string, file: Uint8Array, numRuns = 300): Promise<void> {
  const check = async (bytes: Uint8Array): Promise<void> => {
    await read(name, bytes).then(
      ({ data, count, dims }) => expect(data.length).toBe(count * dims),
      (error) => expect(error).toMatchObject({ code: 'INVALID_FILE' }),
    );
  };
  await fc.assert(fc.asyncProperty(corruptions(file), check), { ...RUNS, numRuns });
}

const LAS_SIZES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

function lasRecord(user: string, id: number, body: Buffer, isExtended = false): Buffer {
  const head = Buffer.alloc(isExtended ? 60 : 54);
  head.write(user, 2);
  head.writeUInt16LE(id, 18);
  head.writeUInt16LE(body.length, 20);
  return Buffer.concat([head, body]);
}

/**
 * Points in centimetres from (500000, 5000000, 0), of class 6 and intensity 700, with a scaled extra field
 * and two bytes that nothing describes. As LAZ, each point is a chunk, whose first point is not compressed.
 */
export function lasFile(minor: number, format: number, points: number[][], isLaz = false): Buffer {
  const stride = LAS_SIZES[format] + (isLaz ? 0 : 4);
  const body = points.map((point) => {
    const record = Buffer.alloc(stride + (isLaz ? 4 : 0));
    for (const [axis, value] of point.entries()) record.writeInt32LE(value, 4 * axis);
    record.writeUInt16LE(700, 12);
    record[format < 6 ? 15 : 16] = format < 6 ? 0x86 : 6;
    if (!isLaz) record.set([25, 0, 8, 9], stride - 4);
    return record;
  });
  const extra = Buffer.alloc(192);
  extra.set([4, 8], 2);
  extra.write('height', 4);
  extra.writeDoubleLE(0.1, 112);
  const laszip = Buffer.alloc(40);
  laszip.set([2, 0, 0, 0, 2, 2, 0, 0, 0, 0, 0, 0, 1]);
  laszip.set([1, 0, 6, 0, 20, 0, 2, 0], 32);
  const records = [
    lasRecord('LASF_Projection', 2112, Buffer.from('a projection')),
    isLaz ? lasRecord('laszip encoded', 22204, laszip) : lasRecord('LASF_Spec', 4, extra),
  ];

  const header = Buffer.alloc([227, 227, 227, 235, 375][minor]);
  const start = header.length + Buffer.concat(records).length;
  const end = start + Buffer.concat(body).length;
  header.write('LASF');
  header.set([1, minor], 24);
  header.writeUInt16LE(header.length, 94);
  header.writeUInt32LE(start, 96);
  header.writeUInt32LE(records.length, 100);
  header.set([format + (isLaz ? 128 : 0), stride], 104);
  header.writeUInt32LE(points.length, minor === 4 ? 247 : 107);
  header.set(bytesOf(Float64Array.of(0.01, 0.01, 0.01, 500000, 5000000, 0)), 131);
  if (minor === 4) header.set(bytesOf(Uint32Array.of(end, 0, 1)), 235);
  if (isLaz) {
    const table = bytesOf(Uint32Array.of(0, points.length, 0, 0, 0, 0));
    return Buffer.concat([header, ...records, bytesOf(Uint32Array.of(end + 8, 0)), ...body, table]);
  }
  const after = minor === 4 ? [lasRecord('notes', 1, Buffer.from('a late note'), true)] : [];
  return Buffer.concat([header, ...records, ...body, ...after]);
}
