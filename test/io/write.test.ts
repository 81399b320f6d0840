import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { clusterColor } from '../../src/data/palette.ts';
import { RUNS } from './damage.ts';
import { cellsOf, converted, read } from './samples.ts';

const SHEET =
  'name,x,y,z,code,intensity,red\n=A1,512700.25,5403547.01,1.5,007,300,9\nb,512701,5403547.02,2,008,0.5,8\n';
const textOf = async (...args: Parameters<typeof converted>) => (await converted(...args)).file.toString();

describe.each(['.ply', '.pcd', '.las', '.json', '.jsonl', '.geojson'])('%s', (extension) => {
  it('keeps any coordinates and fields exactly', async () => {
    const value = fc.oneof(
      fc.double({ min: -1e9, max: 1e9, noNaN: true }),
      fc.integer().map((n) => n / 100),
    );
    const rows = fc.array(
      fc.array(
        value.map((v) => v + 0),
        { minLength: 4, maxLength: 4 },
      ),
      { minLength: 1 },
    );
    const property = fc.asyncProperty(rows, async (points) => {
      const { file } = await converted('in.csv', `x,y,z,w\n${points.join('\n')}`, extension);
      const cells = await cellsOf(`out${extension}`, file);
      const names = extension === '.geojson' ? ['longitude', 'latitude', 'altitude', 'w'] : [...'xyzw'];
      const columns = names.map((name) => cells[`original_${name}`] ?? cells[name]);
      expect(points.map((_, row) => columns.map((column) => column[row]))).toEqual(points);
      expect(cells.cluster).toEqual(points.map((_, row) => row - 1));
    });
    await fc.assert(property, { ...RUNS, numRuns: 60 });
  });
});

describe.each(['.ply', '.pcd', '.las'])('a scan, %s', (extension) => {
  it('has the colours of the clusters beside those of the input, and says what it lacks', async () => {
    const { file, warnings } = await converted('in.csv', SHEET, extension);
    expect(await cellsOf('out', file)).toMatchObject({
      y: [5403547.01, 5403547.02],
      original_red: [9, 8],
      green: [-1, 0].map((label) => clusterColor(label)[1] * (extension === '.las' ? 257 : 1)),
    });
    expect(warnings).toEqual([expect.stringContaining('lacks name')]);
  });

  it('is placed by the columns in use, if they are two or three', async () => {
    const { file } = await converted('in.csv', 'a,b\n1,2\n', extension);
    expect([...(await read('out', file)).data]).toEqual([1, 2, 0]);
    await expect(converted('in.csv', 'a,b,c,d\n1,2,3,4\n', extension)).rejects.toThrow(/needs a position/);
  });

  it('can be clustered and written again', async () => {
    const first = await converted('in.csv', SHEET, extension);
    const { file } = await converted('out', first.file, extension);
    expect(await cellsOf('out', file)).toMatchObject({ original_cluster: [-1, 0], cluster: [-1, 0] });
  });
});

describe('PLY from PLY', () => {
  const header = (format: string, properties: string) =>
    `ply\nformat ${format} 1.0\ncomment kept\nelement vertex 2\n${properties}element face 1\nproperty list uchar uchar corners\nend_header\n`;
  const AXES = 'property uchar x\nproperty uchar y\n';
  const ADDED = 'property uchar red\nproperty uchar green\nproperty uchar blue\nproperty int cluster\n';

  it('keeps faces, comments and spelling', async () => {
    const mesh = `${header('ascii', `${AXES}property float red\n`)}1 2 0.50\n3 4 1\n3 0 1 1\n`;
    expect(await textOf('', mesh, '.ply')).toBe(
      `${header('ascii', `${AXES}property float original_red\n${ADDED}`)}1 2 0.50 160 160 160 -1\n3 4 1 0 114 178 0\n3 0 1 1\n`,
    );
  });

  it.each([
    ['binary_little_endian', '', []],
    ['binary_big_endian', 'property list uchar uchar near\n', [1, 7]],
  ])('keeps the bytes of %s', async (format, list, tail) => {
    const ply = (properties: string, body: number[]) =>
      Buffer.concat([Buffer.from(header(format, properties)), Buffer.from(body)]);
    const { file } = await converted('', ply(AXES + list, [1, 2, ...tail, 3, 4, ...tail, 1, 0]), '.ply');
    const vertices = [
      1,
      2,
      ...tail,
      160,
      160,
      160,
      255,
      255,
      255,
      255,
      3,
      4,
      ...tail,
      0,
      114,
      178,
      0,
      0,
      0,
      0,
    ];
    expect(file).toEqual(ply(AXES + list + ADDED, [...vertices, 1, 0]));
  });

  it('keeps Gaussian splats, which are clustered on their centres', async () => {
    const rest = Array.from({ length: 45 }, (_, index) => `f_rest_${index}`);
    const names = [
      ...'x y z f_dc_0 f_dc_1 f_dc_2 opacity scale_0 scale_1 scale_2 rot_0 rot_1 rot_2 rot_3'.split(' '),
      ...rest,
    ];
    const top = `ply\nformat binary_little_endian 1.0\nelement vertex 1\n${names.map((name) => `property float ${name}\n`).join('')}end_header\n`;
    const splats = Buffer.concat([Buffer.from(top), Buffer.from(Float32Array.from(names.keys()).buffer)]);
    expect([...(await read('', splats)).data]).toEqual([0, 1, 2]);
    expect(await cellsOf('', (await converted('', splats, '.ply')).file)).toMatchObject(
      await cellsOf('', splats),
    );
  });
});

describe('LAS from another format', () => {
  it('fills the fields of LAS, and says what its grid moved or lacks', async () => {
    const { file, warnings } = await converted(
      'in.csv',
      'x,y,classification\n1e-20,2,6\n,,1\n1000,3,2\n',
      '.las',
    );
    expect(await cellsOf('', file)).toMatchObject({
      x: [0, 1000],
      original_x: [1e-20, 1000],
      classification: [6, 2],
      cluster: [-1, 1],
    });
    expect(warnings).toEqual([expect.stringContaining('lacks 1 of'), expect.stringContaining('original_x')]);
  });
});

describe('JSON and GeoJSON', () => {
  it('keep text as text', async () => {
    expect(JSON.parse(await textOf('in.csv', SHEET, '.json'))[0]).toMatchObject({
      name: '=A1',
      code: '007',
      red: 9,
      cluster: -1,
    });
  });

  it('keep nesting, long integers and an older cluster', async () => {
    const record = '{"id":12345678901234567890,"v":[1,2],"more":{"ok":true},"cluster":"a"}';
    expect(await textOf('', `[${record}]`, '.jsonl')).toBe(
      `${record.replace('cluster', 'cluster_2').slice(0, -1)},"cluster":-1}\n`,
    );
  });

  it('put longitude first', async () => {
    const { features } = JSON.parse(await textOf('in.csv', 'Lat,Lon,n\n52.5,13.4,1\n,,2\n', '.geojson'));
    expect(features).toEqual([
      {
        type: 'Feature',
        geometry: { type: 'Point', coordinates: [13.4, 52.5] },
        properties: { n: 1, cluster: -1 },
      },
      { type: 'Feature', geometry: null, properties: { n: 2, cluster: 0 } },
    ]);
  });

  it('keep all that a collection says', async () => {
    const feature = {
      type: 'Feature',
      id: 'a',
      geometry: { type: 'Point', coordinates: [1, 2] },
      properties: { tags: ['t'] },
    };
    const collection = { type: 'FeatureCollection', crs: { name: 'EPSG:25832' }, features: [feature] };
    expect(JSON.parse(await textOf('', JSON.stringify(collection), '.geojson'))).toEqual({
      ...collection,
      features: [{ ...feature, properties: { tags: ['t'], cluster: -1 } }],
    });
  });
});

describe('the palette', () => {
  it('gives a thousand clusters and noise a colour each', () => {
    const colors = Array.from({ length: 1001 }, (_, index) => clusterColor(index - 1));
    expect(new Set(colors.map(String)).size).toBe(1001);
    expect(colors.flat().every((channel) => channel === (channel & 255))).toBe(true);
  });
});
