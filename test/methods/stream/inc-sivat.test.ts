import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, incSivat, predict } from '../../../src/index.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line } from '../../support/points.ts';

const { rows, truth } = blobs({
  centers: [
    [0, 0],
    [40, 0],
    [0, 40],
  ],
  count: 900,
});
const settled = ({ timings: _, ...result }) => result;

async function feed(stream, points, size = 100) {
  const turnovers = [];
  for (let at = 0; at < points.length; at += size)
    turnovers.push(await stream.push(points.slice(at, at + size)));
  return turnovers;
}

/** Farthest-first, over the rows from `first` on. */
function plainMaximin(points, first, start, count) {
  const chosen = [start];
  const near = (point) =>
    Math.min(...chosen.map((row) => Math.hypot(point[0] - points[row][0], point[1] - points[row][1])));
  while (chosen.length < count) {
    const gaps = points.slice(first).map(near);
    chosen.push(first + gaps.indexOf(Math.max(...gaps)));
  }
  return chosen;
}

describe.each(BACKENDS)('on %s', (backend) => {
  it.each([undefined, 250])(
    'keeps the Maximin points of a window of %s exact, and tells what changed',
    async (window) => {
      const stream = incSivat.open({ backend, window, maximinCount: 6, sampleSize: 40 });
      let before = { sample: [], maximin: [] };
      let quiet = 0;
      for (let end = 30; end <= 600; end += 30) {
        const { added, removed, changedAt = -1 } = await stream.push(rows.slice(end - 30, end));
        const now = await stream.snapshot({ imageSize: 1 });
        const [sample, maximin] = [Array.from(now.sample), Array.from(now.maximin)];
        expect(now.first).toBe(Math.max(0, end - (window ?? end)));
        expect(maximin).toEqual(plainMaximin(rows.slice(0, end), now.first, maximin[0], 6));
        expect(changedAt).toBe(maximin.findIndex((point, rank) => point !== before.maximin[rank]));
        expect(added).toBe(sample.filter((point) => !before.sample.includes(point)).length);
        expect(removed).toBe(before.sample.filter((point) => !sample.includes(point)).length);
        expect(sample[0]).toBeGreaterThanOrEqual(now.first);
        expect(sample.length).toBeGreaterThanOrEqual(Math.min(40, end));
        expect(sample.length).toBeLessThan(46);
        quiet += Number(changedAt < 0);
        before = { sample, maximin };
      }
      expect(quiet).toBeGreaterThan(0);
    },
  );

  it('flags small far groups, each with a number of its own', async () => {
    const strays = [
      [150, 150],
      [150.5, 150],
      [-120, 0],
    ];
    const result = await incSivat([...rows, ...strays], { backend, chunkSize: 200 });
    expect(adjustedRandIndex(result.labels.subarray(0, 900), truth)).toBe(1);
    expect(Array.from(result.labels.subarray(900))).toEqual([-1, -1, -1]);
    expect(groups(result.anomalyGroup)).toEqual([[900, 901], [902]]);
    expect((await predict(result.model, [[140, 160]], { backend })).labels[0]).toBe(-1);
  });

  it('goes on from a saved state as if it had never stopped', async () => {
    const stream = incSivat.open({ backend, window: 400 });
    await feed(stream, rows.slice(0, 500));
    const resumed = incSivat.resume(await stream.save(), { backend });
    for (const each of [stream, resumed]) await feed(each, rows.slice(500));
    expect(await resumed.save()).toEqual(await stream.save());
    expect(settled(await resumed.snapshot({ labels: true }))).toEqual(
      settled(await stream.snapshot({ labels: true })),
    );
  });
});

it('gives the same from a stream as from one call, and keeps the blocks in their places', async () => {
  const stream = incSivat.open();
  await feed(stream, rows.slice(0, 300));
  const early = await stream.snapshot({ labels: true });
  await feed(stream, rows.slice(300));
  const late = await stream.snapshot({ labels: true });
  const whole = await incSivat(rows, { chunkSize: 100 });
  expect([late.labels, late.sample, late.image]).toEqual([whole.labels, whole.sample, whole.image]);
  expect(late.labels.indexOf(0)).toBe(early.labels.indexOf(0));
});

it('is unchanged by an empty, a bad or an aborted chunk', async () => {
  const stream = incSivat.open();
  await expect(stream.snapshot()).rejects.toThrow('no points yet');
  await feed(stream, rows.slice(0, 300));
  const saved = await stream.save();
  expect(await stream.push([])).toMatchObject({ added: 0, removed: 0 });
  await expect(stream.push([[1, 2, 3]])).rejects.toThrow('3 columns');
  await expect(
    stream.push([
      [1, 2],
      [3, Number.NaN],
    ]),
  ).rejects.toThrow('row 1, column 1');
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction === 1 && controller.abort();
  await expect(stream.push([[900, 900]], { signal: controller.signal, onProgress })).rejects.toMatchObject({
    code: 'ABORTED',
  });
  expect(await stream.save()).toEqual(saved);
});

it('takes calls in turn, and fills vacant ranks as new places turn up', async () => {
  const stream = incSivat.resume(await incSivat.open({ maximinCount: 3 }).save());
  const pushes = await Promise.all(
    [line(1, 1, 1), line(1), line(5), line(5)].map((chunk) => stream.push(chunk)),
  );
  expect(pushes.map(({ changedAt }) => changedAt)).toEqual([0, undefined, 1, undefined]);
});

it('cuts at the knee, and reports no cluster if all are too small', async () => {
  const points = line(0, 1, 2, 3, 20, 21, 22, 23, 50, 51);
  expect((await incSivat(points, { cutRatio: 'knee' })).clusterCount).toBe(3);
  expect(await incSivat(points, { cutRatio: 'knee', anomalyShare: 0.5 })).toMatchObject({
    clusterCount: 0,
    anomalyGroupCount: 3,
  });
  await expect(incSivat(points, { cutRatio: 'knee', k: 2 })).rejects.toThrow(
    '"cutRatio" cannot be given with "k"',
  );
});

it('follows places across the date line', async () => {
  const stream = incSivat.open({ metric: 'haversine' });
  await feed(
    stream,
    [
      [179.9999, 0],
      [10, 80],
      [-179.9999, 0],
      [10.01, 80],
    ],
    1,
  );
  const { labels } = await incSivat.resume(await stream.save()).snapshot({ k: 2, labels: true });
  expect(groups(labels)).toEqual([
    [0, 2],
    [1, 3],
  ]);
});

describe('a state of version 1', () => {
  // Never write this file again: it stands for what users have stored.
  const saved = readFileSync(new URL('inc-sivat-v1.state', import.meta.url));

  it('opens, and goes on', async () => {
    // It was given 1000 + 100 × (i mod 2) + i / 100 and 5, for i below 50, with a window of 40.
    const stream = incSivat.resume(saved);
    const { first, count, labels, model } = await stream.snapshot({ labels: true });
    expect([first, count]).toEqual([10, 40]);
    expect(labels).toEqual(labels.map((_, row) => labels[row % 2]));
    expect(
      Array.from(
        (
          await predict(model, [
            [1001, 5],
            [1099, 5],
          ])
        ).labels,
      ),
    ).toEqual([labels[0], 1 - labels[0]]);
    await stream.push(Array.from({ length: 10 }, () => [1200, 5]));
    expect(await stream.snapshot()).toMatchObject({ first: 20, count: 40, clusterCount: 3 });
  });

  it('is refused when any byte is changed or missing', () => {
    for (let at = 0; at < saved.length; at++) {
      const changed = Uint8Array.from(saved).with(at, saved[at] ^ 1);
      for (const bytes of [changed, saved.subarray(0, at)])
        expect(() => incSivat.resume(bytes)).toThrow(/damaged|not a saved state|newer release/);
    }
  });

  it('is told from a newer one, and from other things', () => {
    expect(() => incSivat.resume(Uint8Array.from(saved).with(8, 2))).toThrow('version 2');
    expect(() => incSivat.resume('state.bin' as never)).toThrow('takes the bytes');
  });
});
