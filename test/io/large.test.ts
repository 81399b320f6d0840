import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from '@uwdata/flechette';
import { afterAll, describe, expect, it } from 'vitest';
import { MAX_FILE_BYTES, MAX_JSON_BYTES } from '../../src/data/limits.ts';
import { readChunks, readPoints } from '../../src/io/index.ts';
import { bytesOf, fvecs, lasFile, npy, parquetFile } from './samples.ts';

const folder = mkdtempSync(join(tmpdir(), 'massif-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, contents: string | Uint8Array, size?: number): string {
  const path = join(folder, name);
  writeFileSync(path, contents);
  // The rest is a hole, which takes no room on the disk.
  if (size) truncateSync(path, size);
  return path;
}

async function allChunks(path: string) {
  const chunks = [];
  for await (const chunk of readChunks(path)) chunks.push(chunk);
  return chunks;
}

const list = (length, make) => Array.from({ length }, (_, row) => make(row));
/** Long rows, so that few of them fill two chunks. */
const [COUNT, WIDTH] = [2400, 128];
const PAD = ' '.repeat(500);
const values = new Float32Array(COUNT * WIDTH).map((_, at) => at);
const lines = (spell) => `${list(COUNT, spell).join('\n')}\n`;
const text = lines((row) => `${row}.5 ${-row} 7${PAD}`);
const ply = (encoding, count) =>
  `ply\nformat ${encoding} 1.0\nelement vertex ${count}\n${[...'xyz'].map((axis) => `property float ${axis}\n`).join('')}end_header\n`;
const pcd = (encoding, count, rest = '') =>
  `FIELDS x y z${rest && ' rest'}\nCOUNT 1 1 1${rest}\nPOINTS ${count}\nDATA ${encoding}\n`;
const table = () =>
  tableFromArrays(
    {
      x: list(COUNT, (row) => row + 0.5),
      kind: list(COUNT, (row) => 'ab'[row % 2]),
      v: list(COUNT, (row) => list(64, (at) => row + at / 2)),
    },
    { maxBatchRows: 100 },
  );
const SCAN = () => list(17_000, (row) => [row, -row, row % 9]);

const FILES = {
  'a.csv.gz': () => gzipSync(text, { level: 1 }),
  'a.xyz': () => text,
  'a.pts': () => `1\n1 2 3\n${COUNT}\n${text}`,
  'text.ply': () => ply('ascii', COUNT) + text,
  'text.pcd': () => pcd('ascii', COUNT) + text,
  'binary.pcd': () => Buffer.concat([Buffer.from(pcd('binary', COUNT, ` ${WIDTH - 3}`)), bytesOf(values)]),
  'rows.npy': () => npy("'<f4'", [COUNT, WIDTH], bytesOf(values)),
  'columns.npy': () => npy("'<f4'", [COUNT * 16, 2, 4], bytesOf(values), true),
  'a.fvecs': () => fvecs(list(COUNT, (row) => values.subarray(row * WIDTH, (row + 1) * WIDTH))),
  'a.las': () => lasFile(4, 10, SCAN()),
  'records.jsonl': () => lines((row) => `{"x":${row}${row < 9 ? ',"y":1' : ''}}${PAD}`),
  'lists.jsonl': () => `["x","y"]\n${lines((row) => `[${row},1]${PAD}`)}`,
  'a.arrow': () => tableToIPC(table(), { format: 'file' }),
  'a.arrows': () => tableToIPC(table(), { format: 'stream' }),
  'a.parquet': () =>
    parquetFile(tableToIPC(table(), { format: 'stream' }), (builder) =>
      builder.setDictionaryEnabled(false).setMaxRowGroupSize(500),
    ),
};

describe.each(Object.keys(FILES))('%s in chunks', (name) => {
  it('equals the whole, and is refused if it is cut', async () => {
    const file = Buffer.from(FILES[name]());
    const whole = await readPoints(saved(name, file));
    const chunks = await allChunks(join(folder, name));
    expect(chunks.length).toBeGreaterThan(1);
    expect(Buffer.concat(chunks.map(({ data }) => bytesOf(data))).equals(bytesOf(whole.data))).toBe(true);
    expect(chunks.flatMap(({ warnings }) => warnings)).toEqual(expect.arrayContaining(whole.warnings));
    expect(chunks.at(-1)).toMatchObject({
      columns: whole.columns,
      warnings: whole.warnings,
      fraction: expect.closeTo(1, 2),
    });
    await expect(allChunks(saved(name, file.subarray(0, -506)))).rejects.toMatchObject({
      code: 'INVALID_FILE',
    });
  });
});

describe('a later chunk', () => {
  it.each([
    ['a.jsonl', lines((row) => `{"x":${row > 2200 ? '"oops"' : row}}${PAD}`), 'Row 2201 has "oops"'],
    ['b.jsonl', `${FILES['records.jsonl']()}{"x":}`, 'Line 2401 has'],
    ['a.ply', `${ply('ascii', COUNT + 1)}${text}1 2 oops\n`, 'Line 2408 has "oops"'],
    ['b.pts', `${COUNT}\n${text}2\n1 2 3\n`, 'Up to line 2402 the file announces 2402'],
  ])('names its fault by the place in the whole of %s', async (name, contents, message) => {
    await expect(allChunks(saved(name, contents))).rejects.toThrow(message);
  });

  it('warns of a column that the first lacks', async () => {
    const chunks = await allChunks(saved('late.jsonl', `${FILES['records.jsonl']()}{"z":1}`));
    expect(chunks.at(-1)).toMatchObject({
      columns: ['x', 'y'],
      warnings: [expect.stringContaining('Passed over z')],
    });
  });
});

describe('a file of 8 GB', () => {
  const las = lasFile(2, 0, [[1, 2, 3]]);
  las.writeUInt32LE(3e8, 107);

  it.each([
    ['huge.las', las],
    ['huge.npy', npy("'<f8'", [3e8, 3], Buffer.alloc(0))],
    ['huge.ply', ply('binary_little_endian', 6e8)],
    ['huge.pcd', pcd('binary', 6e8)],
    ['huge.csv', text + text],
  ])('is refused whole, and comes in chunks: %s', async (name, start) => {
    const path = saved(name, start, 8e9);
    await expect(readPoints(path)).rejects.toMatchObject({
      code: 'TOO_LARGE',
      message: expect.stringMatching(/is 7.5 GiB.*readChunks/),
    });
    const chunks = readChunks(path);
    expect((await chunks.next()).value).toMatchObject({ dims: 3, fraction: expect.closeTo(0, 3) });
    await chunks.return(undefined);
  });

  it('is refused in chunks too, if it has none or its header claims more', async () => {
    const first = (name, start) => readChunks(saved(name, start, 8e9)).next();
    await expect(first('packed.pcd', pcd('binary_compressed', 6e8))).rejects.toMatchObject({
      code: 'TOO_LARGE',
    });
    await expect(first('more.pcd', pcd('binary', 7e8))).rejects.toThrow('700000000 points');
  });
});

describe('a file past a limit is refused before it is read', () => {
  const stated = gzipSync(bytesOf(new Float32Array(6e5)), { level: 0 });
  stated.writeUInt32LE(MAX_FILE_BYTES + 1, stated.length - 4);

  it.each([
    ['one.json', '[\n[1, 2],\n', MAX_JSON_BYTES + 1, '500 MB'],
    ['just.csv', 'x,y\n', MAX_FILE_BYTES + 1, 'is 2 GiB'],
    ['zeros.bin.gz', stated, undefined, 'unpacks to 2 GiB'],
  ])('%s', async (name, start, size, words) => {
    await expect(readPoints(saved(name, start, size))).rejects.toMatchObject({
      code: 'TOO_LARGE',
      message: expect.stringContaining(words),
    });
  });
});
