import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { NumberReader } from '../../src/io/ascii.ts';
import { writeCsv } from '../../src/io/csv/write.ts';
import { type ReadOptions, readPoints } from '../../src/io/index.ts';
import { corruptions, expectReadOrRefused, RUNS } from './damage.ts';

const read = (text: string | Uint8Array, options?: ReadOptions) =>
  readPoints(typeof text === 'string' ? Buffer.from(text) : text, options);
const valuesOf = async (text: string, options?: ReadOptions) => [...(await read(text, options)).data];

const CLEAN = 'größe,y\n1.5,-2\n3.25,1400\n5,6.5\n';
const VALUES = [1.5, -2, 3.25, 1400, 5, 6.5];
const DECIMAL_COMMAS = CLEAN.replaceAll(',', ';').replaceAll('.', ',');

describe('tables as people save them', () => {
  it.each<[string, string | Uint8Array]>([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['big-endian UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(CLEAN, 'latin1')],
    ['Windows line ends', CLEAN.replaceAll('\n', '\r\n')],
    ['old Mac line ends', CLEAN.replaceAll('\n', '\r')],
    ['no last line end', CLEAN.trim()],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['runs of spaces', CLEAN.replaceAll(',', '   ')],
    ['spaces around cells', CLEAN.replaceAll(',', ' , ')],
    ['decimal commas', DECIMAL_COMMAS],
    ['grouped thousands', DECIMAL_COMMAS.replace('1400', '1.400')],
    ['money', CLEAN.replace('1400', '"$1,400.00"')],
    ['quotes', CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ['a title', `Survey of 2024\n\n${CLEAN}`],
    ['a padded title', `Survey,\n,\n${CLEAN}`],
    ['comments', `# made by us\n${CLEAN}# the end\n`],
    ['a commented header', `# ${CLEAN.replaceAll(',', ' ')}`],
    ['empty rows', CLEAN.replaceAll('\n', '\n\n,\n')],
    ['a delimiter after every line', CLEAN.replaceAll('\n', ',\n')],
    ['a delimiter after the header only', CLEAN.replace('\n', ',\n')],
    ['a delimiter after the rows only', CLEAN.replace(/(\d)\n/g, '$1,\n')],
    ['the index of pandas', ',größe,y\n0,1.5,-2\n1,3.25,1400\n2,5,6.5\n'],
    ['the row names of R', '"größe" "y"\n"1" 1.5 -2\n"2" 3.25 1400\n"3" 5 6.5\n'],
  ])('reads %s', async (_, file) => {
    const { data, columns } = await read(file);
    expect({ values: [...data], columns }).toEqual({ values: VALUES, columns: ['größe', 'y'] });
  });

  it('keeps the first row of a table with no header', async () => {
    expect(await valuesOf('1.5,2,cat\n3,4,dog\n')).toEqual([1.5, 2, 3, 4]);
    expect(await valuesOf('1,5;2,5\n3,5;4\n')).toEqual([1.5, 2.5, 3.5, 4]);
    expect(await valuesOf('ann,,\nbob,1,2\n')).toEqual([NaN, NaN, 1, 2]);
    expect(await valuesOf('1\n2\n')).toEqual([1, 2]);
  });

  it('says so when it takes numbers for a header, and can be overruled', async () => {
    const file = '0,1\n0.5,1.5\n2.5,3.5\n';
    expect(await read(file)).toMatchObject({ count: 2, warnings: [expect.stringContaining('line 1')] });
    expect(await read(file, { header: false })).toMatchObject({ count: 3, warnings: [] });
  });

  it('decodes the code page that it is told, and names the one that it guesses', async () => {
    const file = Buffer.from('\xe4\x80,y\n1,2\n', 'latin1');
    expect(await read(file)).toMatchObject({
      columns: ['ä€', 'y'],
      warnings: [expect.stringContaining('1252')],
    });
    expect(await read(file, { encoding: 'windows-1251' })).toMatchObject({
      columns: ['дЂ', 'y'],
      warnings: [],
    });
  });

  it.each(['', 'NA', 'n/a', 'NaN', 'null', '?', '-', '#DIV/0!'])('reads "%s" as a gap', async (gap) => {
    expect(await valuesOf(`x,y\n1,${gap}\n3,4\n`)).toEqual([1, NaN, 3, 4]);
  });

  it('takes more spellings of a gap', async () => {
    expect(await valuesOf('x,y\n1,lost\n-999.0,4\n', { missing: ['lost', '-999'] })).toEqual([
      1,
      NaN,
      NaN,
      4,
    ]);
  });

  it.each([
    ['x,y\n1,2\n3,abc\n5,6\n', /Line 3 has "abc" in column "y".*"ignore"/],
    ['1,abc\n3,4\n5,6\n', /Line 1 has "abc"/],
    ['x\ty\n1,234\t2\n5,678\t3\n', /Line 2 has "1,234".*"decimal"/],
    ['x\n1,5\n2,5\n', /Line 2.*"delimiter"/],
    ['x,y,z\n1,2,3\n4,5,6\n7,8', /Line 4 .* 2 cells, but the table has 3/],
    ['x,y\n1,2\n3,4,5\n6,7\n', /Line 3 .* 3 cells/],
    ['x,y\n1.5,2,3\n4,5,6\n', /Line 2 .* 3 cells/],
    ['x,y\n1,"a\n2,b\n', /Line 2 .* quote/],
    ['x,y\n', /no rows/],
    ['\n\n', /empty/],
    ['a,b\nred,green\n', /no column of numbers/],
    ['PK\x03\x04', /spreadsheet/],
  ])('refuses %j', async (file, message) => {
    await expect(read(file)).rejects.toMatchObject({
      code: 'INVALID_FILE',
      message: expect.stringMatching(message),
    });
  });

  it('lets an option settle the decimal mark', async () => {
    expect(await valuesOf('x\ty\n1,234\t2\n', { decimal: ',' })).toEqual([1.234, 2]);
    expect(await valuesOf('x\ty\n1,234\t2\n', { decimal: '.' })).toEqual([1234, 2]);
    expect(await valuesOf('x\n1,5\n2,5\n', { delimiter: ';' })).toEqual([1.5, 2.5]);
  });
});

describe('columns', () => {
  const file = 'id,name,day,x,note,y\n7,"Lee, ""Al""\nJr",2024-01-05,1.50,,2\n9,,2024-01-06,,,4\n';

  it('leaves out ids, text and dates, and keeps their cells', async () => {
    const { columns, leftOut, table } = await read(file);
    expect(columns).toEqual(['x', 'y']);
    expect(leftOut.map(({ reason }) => reason)).toEqual(['id', 'text', 'date', 'empty']);
    expect(table.columns.map((column) => column.cell(0))).toEqual([
      7,
      'Lee, "Al"\nJr',
      '2024-01-05',
      1.5,
      null,
      2,
    ]);
    expect(table.columns.map((column) => column.cell(1))).toEqual([9, null, '2024-01-06', null, null, 4]);
  });

  it('takes classes that mix numbers and words for text', async () => {
    expect((await read('x,label\n1,1\n2,2\n3,noise\n')).leftOut).toEqual([{ name: 'label', reason: 'text' }]);
  });

  it('follows "columns" and "ignore"', async () => {
    expect(await valuesOf(file, { columns: ['Y', 'id'] })).toEqual([2, 7, 4, 9]);
    expect(await valuesOf('x,y\n1,2\n3,abc\n', { ignore: ['y'] })).toEqual([1, 3]);
    await expect(read(file, { columns: ['name'] })).rejects.toThrow(/"name" holds text/);
    await expect(read(file, { ignore: ['nme'] })).rejects.toThrow(/Did you mean "name"/);
  });

  it('reads every kind of source, and gives what can be posted to a worker', async () => {
    const bytes = new TextEncoder().encode(`..${CLEAN}`);
    for (const source of [bytes.subarray(2), bytes.slice(2).buffer, new Blob([CLEAN])]) {
      expect([...structuredClone(await readPoints(source)).data]).toEqual(VALUES);
    }
    await expect(readPoints(new File([], 'a.csv'))).rejects.toThrow('a.csv: The file is empty.');
  });
});

describe('properties', () => {
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true });

  it('reads a number to the same bits as Number', () => {
    const spelled = fc.oneof(
      finite.map(String),
      fc.stringMatching(/^[+-]?\d{0,20}\.?\d{0,20}([eE][+-]?\d{0,2})?$/),
    );
    fc.assert(
      fc.property(spelled, (text) => {
        fc.pre(text !== '');
        expect(new NumberReader(Buffer.from(`9${text}9`)).read(1, text.length + 1)).toBe(Number(text));
      }),
      { ...RUNS, numRuns: 5000 },
    );
  });

  it('reads a table, writes it and reads the same again', async () => {
    const note = fc.string({ unit: fc.constantFrom(...'a é,;|"\t\n\r😀') }).map((text) => `w${text}w`);
    const rows = fc.array(fc.tuple(finite, note, finite), { minLength: 1, maxLength: 8 });
    await fc.assert(
      fc.asyncProperty(rows, fc.constantFrom(',', ';', '\t'), async (cells, delimiter) => {
        const lines = cells.map(([x, text, y]) => [x, `"${text.replaceAll('"', '""')}"`, y]);
        const file = [['x', 'note', 'y'], ...lines].map((line) => line.join(delimiter)).join('\n');
        const { table } = await read(file, { decimal: '.' });
        const written = [...writeCsv(table, Int32Array.from(cells.keys()), delimiter)].join('');
        const { columns } = (await read(written, { decimal: '.' })).table;
        const found = cells.map((_, row) => columns.map((column) => column.cell(row)));
        expect(found).toEqual(cells.map(([x, text, y], row) => [x + 0, text, y + 0, row]));
      }),
      RUNS,
    );
  });

  it('reads or refuses damaged bytes, and never crashes', async () => {
    const file = Buffer.from(`Title\nid;"a ""b""";x\n1;"p;q";1,5\n2;r;-2e3\n3;s;NA\n`);
    await fc.assert(fc.asyncProperty(corruptions(file), expectReadOrRefused), { ...RUNS, numRuns: 2000 });
  });
});
