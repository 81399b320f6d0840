import {
  CompressionType,
  fixedSizeList,
  float32,
  int64,
  setCompressionCodec,
  tableFromArrays,
  tableToIPC,
} from '@uwdata/flechette';
import { describe, expect, it } from 'vitest';
import { unpackLz4Frame } from '../../src/io/arrow/lz4.ts';
import { readPoints } from '../../src/io/index.ts';
import { bytesOf, converted, expectCutsRefused, expectDamageSurvived, parquetFile, read } from './samples.ts';

const COLUMNS = {
  id: [9007199254740993n, 2n, 3n],
  x: [5403547.01, 5403547.02, null],
  y: [0.1, 2, 3],
  zip: ['01234', '99999', null],
  seen: [0, 1, 2].map((day) => new Date(day * 864e5)),
};
const table = tableFromArrays(COLUMNS, { types: { id: int64(), y: float32() }, maxBatchRows: 2 });
const arrow = tableToIPC(table, { format: 'file' });

describe.each([
  [
    'table.parquet',
    parquetFile(tableToIPC(table, { format: 'stream' }), (builder) => builder.setMaxRowGroupSize(2)),
  ],
  ['table.arrow', arrow],
  ['table.arrows', tableToIPC(table, { format: 'stream' })],
])('%s', (name, file) => {
  it('keeps f64, and leaves out ids, text and dates', async () => {
    const unaligned = Buffer.concat([Buffer.alloc(1), file]).subarray(1);
    const { data, leftOut, warnings } = await readPoints(unaligned);
    expect([...data]).toEqual([5403547.01, Math.fround(0.1), 5403547.02, 2, Number.NaN, 3]);
    expect(leftOut.map(({ reason }) => reason)).toEqual(['id', 'text', 'date']);
    expect(warnings).toEqual([]);
  });

  it('keeps the spelling of every type', async () => {
    const [, first] = (await converted(name, file, '.csv')).file.toString().split('\n');
    expect(first).toBe('9007199254740993,5403547.01,0.1,01234,1970-01-01T00:00:00.000Z,-1');
  });

  it('survives damage', () => expectDamageSurvived(name, file));
});

describe('Parquet', () => {
  const columns = { year: [2001, 2002, 2003], embedding: [[0.1, 5403547.01], null, [3, 4]] };
  const file = parquetFile(tableToIPC(tableFromArrays(columns), { format: 'stream' }));

  it('is clustered on its column of lists', async () => {
    const { data, columns } = await read('', file);
    expect(columns).toEqual(['embedding[0]', 'embedding[1]']);
    expect([...data]).toEqual([0.1, 5403547.01, Number.NaN, Number.NaN, 3, 4]);
  });

  it('refuses a file that is cut anywhere', () => expectCutsRefused('a.parquet', file));
});

describe('Arrow', () => {
  const frame = (...blocks: Uint8Array[]) =>
    Buffer.concat([Buffer.from([4, 0x22, 0x4d, 0x18, 0x40, 0x40, 0xc0]), ...blocks, Buffer.alloc(4)]);
  const block = (...bytes: number[]) =>
    Buffer.concat([bytesOf(Uint32Array.of(bytes.length)), Buffer.from(bytes)]);

  it('reads lists of f32 under LZ4', async () => {
    // Any 256 bytes that repeat their first 8.
    const encode = (bytes: Uint8Array) => frame(block(0x8f, ...bytes.subarray(0, 8), 8, 0, 229));
    setCompressionCodec(CompressionType.LZ4_FRAME, { encode, decode: (bytes) => bytes });
    const vectors = tableFromArrays(
      { v: new Array(32).fill([0.1, 2]) },
      { types: { v: fixedSizeList(float32(), 2) } },
    );
    const { data } = await read(
      '',
      tableToIPC(vectors, { format: 'file', codec: CompressionType.LZ4_FRAME }),
    );
    expect(data).toEqual(Float32Array.from({ length: 64 }, (_, i) => (i % 2 ? 2 : 0.1)));
  });

  it('follows an LZ4 match into the block before', () => {
    const stored = Buffer.from([2, 0, 0, 0x80, 7, 8]);
    expect([...unpackLz4Frame(frame(stored, block(0, 2, 0, 0x10, 9)), 7)]).toEqual([7, 8, 7, 8, 7, 8, 9]);
  });

  it('warns of a stream with no end', async () => {
    const { warnings } = await read('', tableToIPC(table, { format: 'stream' }).subarray(0, -8));
    expect(warnings).toEqual([expect.stringContaining('cut short')]);
  });

  it('refuses a file that is cut anywhere', () => expectCutsRefused('a.arrow', arrow));
});
