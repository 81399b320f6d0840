import { describe, expect, it } from 'vitest';
import { readChunks, readPoints } from '../../src/io/index.ts';
import { numberColumn } from '../../src/io/table.ts';
import { Random } from '../../src/math/random.ts';
import { binaryPly } from '../support/files.ts';
import { uniform } from '../support/points.ts';

/** Long rows, so that few of them fill several chunks. */
const NOTE = 'é'.repeat(200);
const COUNT = 6000;
const table = (row, header = 'x,y,note') => [header, ...Array.from({ length: COUNT }, (_, at) => row(at))];
const plain = (at) => `${at}.5,${-at},${NOTE}`;

async function allChunks(bytes, options) {
  const chunks = [];
  for await (const chunk of readChunks(bytes, options)) chunks.push(chunk);
  return chunks;
}

function lastTexts({ table: { columns, count } }) {
  return Array.from({ length: count }, (_, row) => columns.at(-1).text(row));
}

async function expectAsWhole(bytes) {
  const whole = await readPoints(bytes);
  const chunks = await allChunks(bytes);
  expect(chunks.length).toBeGreaterThan(1);
  expect(chunks.flatMap(({ data }) => Array.from(data)).join()).toBe(whole.data.join());
  expect(chunks.flatMap(lastTexts).join()).toBe(lastTexts(whole).join());
  expect([...new Set(chunks.flatMap(({ warnings }) => warnings))]).toEqual(whole.warnings);
  expect(chunks.at(-1)).toMatchObject({ columns: whole.columns, fraction: expect.closeTo(1, 3) });
}

describe('a table in chunks', () => {
  it.each([
    ['plain rows', new Blob([table(plain).join('\r\n')])],
    ['returns alone', Buffer.from(table(plain).join('\r'))],
    ['UTF-16', Buffer.from(`\ufeff${table(plain).join('\n')}`, 'utf16le')],
    ['Windows-1252', Buffer.from(table(plain).join('\n'), 'latin1')],
    ['line ends in quotes', Buffer.from(table((at) => `${at},1,"a""${'\nword'.repeat(60)}"`).join('\n'))],
    ['a column that runs dry', Buffer.from(table((at) => `${at},${at < 9 ? 1 : ''},${NOTE}`).join('\n'))],
    [
      'a decimal mark that shows only early',
      Buffer.from(table((at) => `${at ? '1,234' : '1,5'};2;${NOTE}`, 'x;y;note').join('\n')),
    ],
  ])('equals the whole: %s', (_, bytes) => expectAsWhole(bytes));

  it.each([
    [(at) => (at === 5900 ? '1,2' : plain(at)), 'Line 5902 ("1,2") has 2 cells'],
    [(at) => (at === 3000 ? '1,2,"open' : plain(at)), 'Line 3002 ("1,2,\\"open") opens a quote'],
    [(at) => (at >= 2700 ? `1,oops,${NOTE}` : plain(at)), 'Line 2702 has "oops" in column "y"'],
  ])('names the line in the whole file (%#)', async (row, message) => {
    await expect(allChunks(Buffer.from(table(row).join('\r\n')))).rejects.toThrow(message);
  });

  it('refuses a file with no rows, and one that is not there', async () => {
    await expect(allChunks(Buffer.from('x,y\n'), { header: true })).rejects.toThrow('no rows');
    await expect(allChunks('absent.csv')).rejects.toThrow('absent.csv: There is no such file');
  });
});

describe('a scan in chunks', () => {
  const bytes = binaryPly(uniform(100_000, 3).data);

  it('equals the whole, surplus bytes included', () =>
    expectAsWhole(Buffer.concat([bytes, Buffer.from('x')])));

  it('is refused at once if it is cut short', async () => {
    await expect(readChunks(bytes.subarray(0, -5)).next()).rejects.toThrow('room for at most 99999');
  });

  it('is one chunk if it is short', async () => {
    const text = 'ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nend_header\n1\n2\n';
    expect(await allChunks(Buffer.from(text))).toMatchObject([{ data: Float64Array.of(1, 2) }]);
  });
});

it('spells a 32-bit float with the fewest digits that read back', () => {
  const random = new Random(0);
  const values = new Float32Array(5000).map(() => random.normal() * 10 ** (random.below(14) - 6));
  values.set([0.1, -0.001, 999999.94, 0.99999994, 100, 1.5]);
  const { text } = numberColumn('x', values);
  values.forEach((value, row) => {
    const readsBack = (digits) => Math.fround(Number(value.toPrecision(digits))) === value;
    const shortest = String(Number(value.toPrecision([6, 7, 8, 9].find(readsBack))));
    expect([Math.fround(Number(text(row))), text(row).length]).toEqual([value, shortest.length]);
  });
});
