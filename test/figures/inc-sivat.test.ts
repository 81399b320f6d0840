import { expect, it } from 'vitest';
import { adjustedRandIndex, incSivat } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { BACKENDS } from '../support/engines.ts';
import { figures } from './support.ts';

figures(incSivat, [
  ['fcps/hepta', {}, { ari: '1.00' }],
  ['fcps/chainlink', {}, { ari: '1.00' }],
]);

const CORNERS = [
  [-15, -8],
  [-15, 8],
  [15, 8],
  [15, -8],
];

function gaussian(random, count, [x, y], height = 1) {
  return Array.from({ length: count }, () => [x + random.normal(), y + height * random.normal()]);
}

it.each(BACKENDS)('sees the clusters of the thesis appear and merge on %s', async (backend) => {
  const random = new Random(0);
  const rows = [
    ...CORNERS.flatMap((corner) => gaussian(random, 12_000, corner)),
    ...gaussian(random, 2000, [0, 0]),
    ...[-15, 15].flatMap((x) => gaussian(random, 25_000, [x, 0], 3)),
  ];
  const stream = incSivat.open({ backend });
  const counts = [];
  for (let end = 500; end <= rows.length; end += 500) {
    await stream.push(rows.slice(end - 500, end));
    if ([5000, 14_500, 48_000, 50_000, 75_000, 100_000].includes(end))
      counts.push((await stream.snapshot()).clusterCount);
  }
  expect(counts).toEqual([1, 2, 4, 5, 4, 3]);
  const { labels } = await stream.snapshot({ labels: true });
  expect(
    adjustedRandIndex(
      labels,
      rows.map(([x]) => Math.round(x / 15)),
    ).toFixed(2),
  ).toBe('1.00');
});

it.each(BACKENDS)('finds ten outliers among 24,000 points, and nothing else, on %s', async (backend) => {
  const random = new Random(0);
  const outliers = Array.from({ length: 10 }, () => {
    const [angle, radius] = [2 * Math.PI * random.uniform(), 30 + 30 * random.uniform()];
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
  const rows = random.shuffle([...outliers, ...CORNERS.flatMap((corner) => gaussian(random, 6000, corner))]);
  const { labels, clusterCount } = await incSivat(rows, { backend });
  expect(new Set(rows.filter((_, row) => labels[row] < 0))).toEqual(new Set(outliers));
  expect(clusterCount).toBe(4);
});
