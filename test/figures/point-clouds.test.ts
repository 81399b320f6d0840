import { expect, it } from 'vitest';
import { kMeans } from '../../src/index.ts';
import { readPoints } from '../../src/io/index.ts';
import { DATASETS } from './support.ts';

const AUTZEN = [110000, '636001.76 848935.20 406.26', '637179.22 849497.90 520.51'];

/** The count, and the lowest and highest corners of the finite points. */
const SCANS = {
  'bunny-ascii.ply': [35947, '-0.0947 0.0330 -0.0619', '0.0610 0.1873 0.0588'],
  'lidar-scan-binary.ply': [69792, '-23.759 -52.001 -3.021', '18.480 6.508 9.173'],
  'b9-labelled-double.ply': [22300, '596648.062 243620.016 73.502', '596738.938 243731.984 97.186'],
  'street-ascii.pcd': [9311, '64.799 -22.189 -0.100', '72.799 -14.929 1.680'],
  'colored-binary.pcd': [1000, '-0.8871 -0.6507 0.8820', '0.4888 -0.3755 1.5320'],
  'room-compressed.pcd': [112586, '-13.800 -6.493 -1.352', '15.447 7.980 1.709'],
  'table-mug-organized-compressed.pcd': [307200, '-0.4564 -0.5107 0.6900', '0.7152 0.1792 2.5927'],
  'terrain-utm-compressed.pcd': [38010, '512700.875 5403547.500 295.250', '512834.750 5403850.000 404.080'],
  'autzen-1.2.las': AUTZEN,
  'autzen-1.2.laz': AUTZEN,
  'survey-1.4.las': [25408, '2445180.000 604300.000 1352.700', '2445239.990 604339.980 1403.960'],
  'oni-normals.xyz': [1435, '-0.2944 -0.5000 -0.3768', '0.2944 0.5000 0.3768'],
  'kitti-000008.bin': [17238, '2.889 -26.420 -3.607', '76.835 10.278 2.866'],
};

const readScan = (name: string) => readPoints(new URL(`pointclouds/${name}`, DATASETS));

it.each(Object.entries(SCANS))('%s has its count and its box', async (name, [count, ...corners]) => {
  const points = await readScan(name);
  expect([points.count, points.columns, points.warnings]).toEqual([count, ['x', 'y', 'z'], []]);
  for (const [side, furthest] of [Math.min, Math.max].entries()) {
    for (const [axis, figure] of corners[side].split(' ').entries()) {
      const finite = points.data.filter((value, index) => index % 3 === axis && Number.isFinite(value));
      const found = finite.reduce((a, b) => furthest(a, b));
      // Half of the last digit, with room for a tie.
      expect(Math.abs(found - Number(figure))).toBeLessThan(0.501 * 10 ** -figure.split('.')[1].length);
    }
  }
});

it('the LAS and LAZ twins have the same points and the same labels', async () => {
  const twins = [await readScan('autzen-1.2.las'), await readScan('autzen-1.2.laz')];
  const same = (a: ArrayBufferView, b: ArrayBufferView) =>
    Buffer.from(a.buffer).equals(Buffer.from(b.buffer));
  for (const [index, { name, numbers }] of twins[0].table.columns.entries()) {
    expect(same(numbers, twins[1].table.columns[index].numbers), name).toBe(true);
  }
  const [first, second] = await Promise.all(
    twins.map((points) => kMeans(points, { k: 4, restarts: 1, backend: 'cpu' })),
  );
  expect(first.clusterCount).toBe(4);
  expect(same(first.labels, second.labels)).toBe(true);
});
