import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadModel, predict, saveModel } from '../../src/index.ts';
import { crc32 } from '../../src/math/crc32.ts';
import { pack, unpack } from '../../src/models/file/container.ts';
import { LABELERS } from '../../src/models/model.ts';

const FOLDER = new URL('fixtures/', import.meta.url);
const NAMES = readdirSync(FOLDER).flatMap((file) => /^(.*)\.massif$/.exec(file)?.[1] ?? []);
const bytesOf = (name: string) => new Uint8Array(readFileSync(new URL(`${name}.massif`, FOLDER)));
const refusal = (words: string | RegExp) =>
  expect.objectContaining({ code: 'INVALID_MODEL', message: expect.stringMatching(words) });

/** A file with other text of the same length, and a checksum to match. */
function edited(bytes: Uint8Array, from: string, to: string): Buffer {
  const file = Buffer.from(Buffer.from(bytes).toString('latin1').replace(from, to), 'latin1');
  file.writeUInt32LE(crc32(file.subarray(16)), 12);
  return file;
}

/** Each object within a model, with each of its keys. */
function fieldsOf(data: object): [owner: Record<string, unknown>, key: string][] {
  return Object.entries(data).flatMap(([key, value]) => [
    [data, key],
    ...(value && typeof value === 'object' && !ArrayBuffer.isView(value) ? fieldsOf(value) : []),
  ]);
}

it('has a saved model of every kind (scripts/model-fixtures.ts adds one)', () => {
  expect(new Set(NAMES.map((name) => loadModel(bytesOf(name)).kind))).toEqual(new Set(Object.keys(LABELERS)));
});

describe.each(NAMES)('the saved model %s', (name) => {
  const { points, labels } = JSON.parse(readFileSync(new URL(`${name}.json`, FOLDER), 'utf8'));

  it('gives the labels that it gave when it was saved', async () => {
    const model = loadModel(bytesOf(name));
    expect(Array.from((await predict(model, points, { backend: 'cpu' })).labels)).toEqual(labels);
    expect(model.columns).toHaveLength(points[0].length);
    expect(loadModel(saveModel(model))).toEqual(model);
  });

  it('is refused if a field is of the wrong type, or an array is short or holds NaN', () => {
    const { columns: _, ...model } = loadModel(bytesOf(name));
    for (const [owner, key] of fieldsOf(model)) {
      const value = owner[key];
      const isArray = ArrayBuffer.isView(value) && value.length > 0;
      const isFloats = value instanceof Float32Array || value instanceof Float64Array;
      const wrong = [
        {},
        ...(isArray ? [value.slice(1)] : []),
        ...(isArray && isFloats ? [value.with(0, Number.NaN)] : []),
      ];
      for (const replacement of wrong) {
        owner[key] = replacement;
        expect(() => loadModel(pack({ model })), key).toThrow(refusal('damaged'));
      }
      owner[key] = value;
    }
  });
});

describe('a model file', () => {
  const bytes = bytesOf('exemplars');

  it('is refused when it is cut anywhere, or any byte is changed', () => {
    for (let at = 0; at < bytes.length; at++) {
      expect(() => loadModel(bytes.subarray(0, at))).toThrow(refusal(/damaged|not a Massif model/));
      expect(() => loadModel(bytes.with(at, bytes[at] ^ (1 << (at % 8))))).toThrow(refusal(/\w/));
    }
  });

  it('is refused if it is newer', () => {
    expect(() => loadModel(bytes.with(8, 2))).toThrow(refusal('newer Massif.*version 2'));
    expect(() => loadModel(edited(bytes, '"exemplars"', '"polytopes"'))).toThrow(
      refusal('newer Massif.*polytopes'),
    );
  });

  it('is refused if it claims more than it holds, or could never end', () => {
    const [model, tree] = [loadModel(bytes), loadModel(bytesOf('hyperplanes'))];
    const planes = tree.planes.with(1, { ...tree.planes[1], below: 4 });
    expect(() => loadModel(pack({ model: { ...tree, planes } }))).toThrow(refusal('"planes"'));
    expect(() => loadModel(pack({ model: { ...model, clusterCount: 2 ** 31 } }))).toThrow(
      refusal('"labels"'),
    );
    expect(() => loadModel(pack({ huge: { $array: 'float64', offset: 0, length: 2 ** 40 } }))).toThrow(
      refusal('an array'),
    );
    expect(() => loadModel(edited(bytes, '{', '?'))).toThrow(refusal('not JSON'));
  });

  it('loads from any view, and shares no memory with it', () => {
    const shifted = Uint8Array.of(0, ...bytes);
    const model = loadModel(shifted.subarray(1));
    shifted.fill(0);
    expect(model).toEqual(loadModel(bytes.buffer));
  });

  it('holds any plain data with typed arrays', () => {
    const data = {
      list: [Int16Array.of(1, -2, 3).subarray(1), null, { far: -Infinity }],
      none: new Uint8Array(0),
      text: '$array \ud800',
    };
    expect(unpack(pack(data))).toEqual(data);
  });

  it('says what is wrong with a call', async () => {
    const model = loadModel(bytes);
    expect(() => saveModel({ model })).toThrow(refusal('"model" field'));
    expect(() => saveModel(model, { columns: ['a'] })).toThrow(/1 names.*2 columns/);
    expect(() => loadModel('model.massif')).toThrow(refusal('Read the file first'));
    const swapped = { data: Float64Array.of(1, 2), dims: 2, columns: ['c1', 'c0'] };
    await expect(predict(model, swapped)).rejects.toThrow('columns: model.columns');
  });
});
