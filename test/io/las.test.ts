import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { RUNS } from './damage.ts';
import { cellsOf, converted, expectCutsRefused, expectDamageSurvived, lasFile, read } from './samples.ts';

const POINTS = [
  [176, -1, 40626],
  [177, 35, 3],
];
const COORDINATES = [500001.76, 4999999.99, 406.26, 500001.77, 5000000.35, 0.03];
const KINDS = [
  [0, 0],
  [1, 1],
  [2, 2],
  [2, 3],
  [3, 4],
  [3, 5],
  [4, 1],
  [4, 6],
  [4, 7],
  [4, 8],
  [4, 9],
  [4, 10],
];

describe.each(KINDS)('LAS 1.%i, point format %i', (minor, format) => {
  const file = lasFile(minor, format, POINTS);

  it('gives the coordinates to the last digit, and the other fields', async () => {
    const { data, columns, warnings } = await read('scan', file);
    expect([[...data], columns, warnings]).toEqual([COORDINATES, ['x', 'y', 'z'], []]);
    expect(await cellsOf('scan', file)).toMatchObject({
      intensity: [700, 700],
      classification: [6, 6],
      height: [2.5, 2.5],
    });
  });

  it('is written back with every field and record, a colour and a cluster', async () => {
    const { red, green, blue, ...before } = await cellsOf('in.las', file);
    const written = (await converted('in.las', file, '.las')).file;
    expect(await cellsOf('out.las', written)).toMatchObject({
      ...before,
      ...(red && { original_red: red, original_green: green, original_blue: blue }),
      cluster: [-1, 0],
      blue: [160 * 257, 178 * 257],
    });
    const { las, warnings } = (await read('out.las', written)).table;
    expect(warnings).toEqual([]);
    expect(Buffer.from(las.records[0].body).toString()).toBe('a projection');
    expect(las.extendedRecords.map(({ user }) => user)).toEqual(minor === 4 ? ['notes'] : []);
  });
});

describe('LAS', () => {
  it('gives back any stored integers', async () => {
    const points = fc.array(fc.tuple(fc.integer(), fc.integer(), fc.integer()), { minLength: 1 });
    const property = fc.asyncProperty(points, async (stored) => {
      const { z } = await cellsOf('scan.las', lasFile(2, 0, stored));
      expect(z).toEqual(stored.map((point) => Number(`${point[2]}e-2`)));
    });
    await fc.assert(property, RUNS);
  });

  it('refuses a count that the file has no room for', async () => {
    const file = lasFile(2, 3, POINTS);
    file.writeUInt32LE(4e9, 107);
    await expect(read('scan.las', file)).rejects.toThrow(/scan.las: .*4000000000 points.*byte \d+, after 2/);
  });

  it('refuses a file that is cut anywhere', () => expectCutsRefused('scan.las', lasFile(4, 6, POINTS)));
  it('survives damage', () => expectDamageSurvived('scan.las', lasFile(4, 6, POINTS), 1000));
});

describe('LAZ', () => {
  const file = lasFile(2, 0, POINTS, true);

  it("is read without leaving listeners on the caller's process", async () => {
    const listeners = () =>
      ['uncaughtException', 'unhandledRejection'].map((name) => process.listenerCount(name));
    const before = listeners();
    expect([...(await read('scan', file)).data]).toEqual(COORDINATES);
    expect(listeners()).toEqual(before);
  });

  it('is written as LAS, without its record of the compression', async () => {
    const written = (await converted('in.laz', file, '.las')).file;
    expect([...(await read('out.las', written)).data]).toEqual(COORDINATES);
    expect(written.includes('laszip')).toBe(false);
  });

  it('refuses a count that its chunks do not hold', async () => {
    const wrong = Buffer.from(file);
    wrong.writeUInt32LE(4e9, 107);
    await expect(read('scan.laz', wrong)).rejects.toThrow(/4000000000 points, which the 2 chunks/);
  });

  it('refuses a file that is cut before its table', () =>
    expectCutsRefused('scan.laz', file, file.length - 16));
  it('survives damage', () => expectDamageSurvived('scan.laz', file, 60));
});
