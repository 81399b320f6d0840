// These need Debian's python3-pandas and python3-open3d.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { clusterColor } from '../../src/data/palette.ts';
import { readPoints } from '../../src/io/index.ts';
import { converted } from '../io/samples.ts';
import { python } from './support.ts';

const folder = mkdtempSync(join(tmpdir(), 'massif-files-'));
afterAll(() => rmSync(folder, { recursive: true }));

const SINGLES = [
  [0.5, 1.25, -3],
  [4, 5, 6],
  [7, 8, 9],
];
const DOUBLES = [
  [512700.01, 5403547.01, 0.1],
  [512700.02, 5403547.02, 0.2],
  [512701, 5403548, 0.3],
];
const LABELS = [-1, 0, 1];

async function write(name: string, points: number[][]): Promise<string> {
  const sheet = `x,y,z,weight\n${points.map((point) => `${point},0.25`).join('\n')}`;
  writeFileSync(join(folder, name), (await converted('in.csv', sheet, name.slice(name.indexOf('.')))).file);
  return join(folder, name);
}

it('Open3D reads the points, colours and clusters of PLY and PCD', async () => {
  const cases = [
    ['a.ply', SINGLES],
    ['b.ply', DOUBLES],
    ['a.pcd', SINGLES],
    ['b.pcd', DOUBLES],
  ];
  const paths = await Promise.all(cases.map(([name, points]) => write(name, points)));
  const answer = python(
    `import open3d as o3d
answer = []
for path in paths:
    cloud = o3d.io.read_point_cloud(path)
    clusters = o3d.t.io.read_point_cloud(path).point['cluster'].numpy().ravel()
    answer.append([np.asarray(cloud.points), np.rint(255 * np.asarray(cloud.colors)), clusters])`,
    { paths },
  );
  expect(answer).toEqual(cases.map(([, points]) => [points, LABELS.map(clusterColor), LABELS]));
});

it('NumPy and pandas read the labels and the tables, and NumPy the records of LAS', async () => {
  const paths = await Promise.all(
    ['npy', 'csv', 'json', 'jsonl', 'las'].map((type) => write(`c.${type}`, DOUBLES)),
  );
  const { labels, tables, las } = python(
    `import pandas as pd, struct
npy, csv, records, lines, las = paths
tables = [pd.read_csv(csv), pd.read_json(records, precise_float=True), pd.read_json(lines, lines=True, precise_float=True)]
data = open(las, 'rb').read()
point = np.dtype([('xyz', '<i4', 3), ('rest', 'V18'), ('rgb', '<u2', 3), ('weight', '<f4'), ('cluster', '<i4')])
points = np.frombuffer(data, point, struct.unpack_from('<Q', data, 247)[0], struct.unpack_from('<I', data, 96)[0])
scale, offset = np.frombuffer(data, '<f8', 6, 131).reshape(2, 3)
answer = {'labels': np.load(npy), 'tables': [table.values for table in tables],
          'las': [np.round(points['xyz'] * scale + offset, 6), points['rgb'] >> 8, points['cluster']]}`,
    { paths },
  );
  expect(labels).toEqual(LABELS);
  expect(tables).toEqual(new Array(3).fill(DOUBLES.map((point, row) => [...point, 0.25, LABELS[row]])));
  expect(las).toEqual([DOUBLES, LABELS.map(clusterColor), LABELS]);
});

it('what NumPy, pandas and Open3D write is read', async () => {
  const paths = python(
    `import open3d as o3d, pandas as pd
answer = []
def path(name):
    answer.append(folder + '/' + name)
    return answer[-1]
points = np.arange(1, 13).reshape(3, 4)
for index, kind in enumerate(['u1', '>i2', 'i8', 'u8', 'f2', '>f4', 'f8', 'longdouble']):
    np.save(path(f'{index}.npy'), points.astype(kind))
np.save(path('fortran.npy'), np.asfortranarray(points.reshape(3, 2, 2)))
frame = pd.DataFrame(points, columns=list('abcd'))
np.save(path('records.npy'), frame.to_records())
for orient in ['columns', 'records', 'split', 'index', 'values', 'table']:
    frame.to_json(path(orient + '.json'), orient=orient)
frame.to_json(path('lines.jsonl.gz'), orient='records', lines=True)
cloud = o3d.geometry.PointCloud(o3d.utility.Vector3dVector(points.reshape(4, 3)))
cloud.paint_uniform_color([1, 0, 0.2])
for name in ['plain.pcd', 'text.pcd', 'packed.pcd', 'plain.ply', 'a.pts', 'a.xyz', 'a.xyzrgb']:
    o3d.io.write_point_cloud(path(name), cloud, write_ascii=name == 'text.pcd', compressed=name == 'packed.pcd')`,
    { folder },
  );
  for (const path of paths) {
    const { data, table } = await readPoints(new File([readFileSync(path)], path));
    expect([...data], path).toEqual(Array.from({ length: 12 }, (_, index) => index + 1));
    if (/\.p/.test(path)) expect(table.columns.find(({ name }) => name === 'blue')?.cell(0), path).toBe(51);
  }
});
