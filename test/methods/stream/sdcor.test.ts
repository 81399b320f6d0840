import { describe, expect, it } from 'vitest';
import { pointSet } from '../../../src/data/point-set.ts';
import { adjustedRandIndex, predict, sdcor } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { Miniclusters } from '../../../src/methods/stream/sdcor/miniclusters.ts';
import { shapeOfAll } from '../../../src/methods/stream/sdcor/shape.ts';
import { densityCost } from '../../../src/methods/stream/sdcor/tuning.ts';
import { BACKENDS, onEngine } from '../../support/engines.ts';
import { auroc, shelledClusters } from '../../support/outliers.ts';
import { blobs, groups, line } from '../../support/points.ts';

const near = (values, digits) => Array.from(values, (value) => expect.closeTo(value, digits));
const { rows, truth, isOutlier } = shelledClusters({ count: 600, dims: 2, clusters: 2, outliers: 6 });
const RULE = { leastVariance: 1e-9, varianceShare: 1 };
const onLine = (values) => pointSet(Float32Array.from(values), 1);

function sourceOf(points, size) {
  return async function* () {
    for (let first = 0; first < points.length; first += size) yield points.slice(first, first + size);
  };
}

describe.each(BACKENDS)('on %s', (backend) => {
  const fit = (points, options = {}) => sdcor(points, { backend, chunks: 3, ...options });

  it('scores by the Mahalanobis distance to the clusters that it reports', async () => {
    const { scores, centers, axes, variances, labels } = await fit(rows);
    const distance = ([x, y], cluster) =>
      Math.hypot(
        ...axes[cluster].map(
          ([alongX, alongY], axis) =>
            ((x - centers[cluster][0]) * alongX + (y - centers[cluster][1]) * alongY) /
            Math.sqrt(variances[cluster][axis]),
        ),
      );
    expect(Array.from(scores)).toEqual(
      near(
        rows.map((row) => Math.min(distance(row, 0), distance(row, 1))),
        2,
      ),
    );
    expect(adjustedRandIndex(labels, truth)).toBe(1);
    expect(auroc(scores, isOutlier)).toBe(1);
  });

  it('gives the same scores in map coordinates, and beside a constant column', async () => {
    const moved = await fit(rows.map(([x, y]) => [x + 512700, 7, y + 5403547]));
    expect(Array.from(moved.scores)).toEqual(near((await fit(rows)).scores, 2));
    expect(moved.centers[0][1]).toBe(7);
  });

  it('labels the highest scores −1, and new points alike', async () => {
    const { labels, scores, model } = await fit(rows, { contamination: 0.01 });
    expect(Array.from(labels, (label) => label < 0)).toEqual(isOutlier);
    expect((await predict(model, rows, { backend })).labels).toEqual(labels);
    expect((await sdcor.score(model, rows, { backend })).scores).toEqual(scores);
  });

  it('gives from a source what it gives in memory', async () => {
    const holed = rows.with(7, [Number.NaN, 0]);
    const options = { invalid: 'skip', contamination: 0.01, sampleRate: 0.5 };
    const [whole, streamed] = [await fit(holed, options), await fit(sourceOf(holed, 250), options)];
    expect(streamed.labels).toEqual(whole.labels);
    expect(streamed.scores[7]).toBeNaN();
    expect(Array.from(streamed.scores.with(7, 0))).toEqual(near(whole.scores.with(7, 0), 3));
  });

  it('keeps the mean of a minicluster, and splits a group that is wider than its owner', async () => {
    const wide = Array.from({ length: 40 }, (_, step) => 100 + step / 8);
    const model = await onEngine(backend, async (engine) => {
      const rule = {
        ...RULE,
        density: { radius: 0.2, minPoints: 3 },
        memberDeviations: 2,
        maxParts: 4,
        random: new Random(0),
      };
      const growing = new Miniclusters(engine, [await shapeOfAll(engine, onLine([-1, 0, 1]), rule)], rule);
      await growing.offer(onLine([2, ...wide, 2.5, 500]));
      await growing.settle();
      return growing;
    });
    // 2.5 is too far until 2 has been taken.
    expect(model.shapes[0]).toMatchObject({ count: 5, center: Float32Array.of(0) });
    expect(model.shapes[0].variances[0]).toBeCloseTo((1 + 1 + 4 + 6.25) / 4, 5);
    expect([model.owners, model.retainedCount]).toEqual([[0, 0, 0], 1]);
  });

  it('costs a density by its two indices and its noise', async () => {
    const sample = onLine([0, 1, 2, 10, 11, 12, 30]);
    const cost = (radius) =>
      onEngine(backend, (engine) => densityCost(engine, sample, { radius, minPoints: 2 }, RULE));
    const daviesBouldin = (2 * (4 / 3 / 10) + 2 / 3 / 19) / 3;
    expect(await cost(1.5)).toBeCloseTo(daviesBouldin + 10 / 3 / 39 + 1 / 7, 5);
    expect([await cost(0.5), await cost(50)]).toEqual([Infinity, Infinity]);
  });

  it('keeps the scores of copies and of flat clusters finite', async () => {
    const flat = Array.from({ length: 60 }, (_, row) => (row % 2 ? [row / 60, 0] : [9, 9]));
    const { scores, labels } = await fit([...flat, [0.5, 3]]);
    expect(groups(labels.subarray(0, 60))).toHaveLength(2);
    expect(scores.every(Number.isFinite)).toBe(true);
    expect(Math.max(...scores)).toBe(scores[60]);
    expect(Array.from((await fit(line(3, 3, 3))).scores)).toEqual([0, 0, 0]);
  });
});

it('hands labels and scores over in chunks', async () => {
  const [labels, scores] = [[], []];
  const result = await sdcor(sourceOf(rows, 250), {
    onLabels: (chunk) => labels.push(...chunk),
    onScores: (chunk) => scores.push(...chunk),
  });
  expect([result.labels.length, result.scores.length]).toEqual([0, 0]);
  expect([adjustedRandIndex(labels, truth), auroc(scores, isOutlier)]).toEqual([1, 1]);
});

it('sees a column that varies in only one row of a long source', async () => {
  const random = new Random(0);
  const data = new Float32Array(2 * 700_000).map((_, at) => (at % 2 ? 0 : random.uniform()));
  data[2 * 654_321 + 1] = 1;
  const source = () =>
    Array.from({ length: 7 }, (_, part) => ({
      data: data.subarray(part * 200_000, (part + 1) * 200_000),
      dims: 2,
    }));
  const { scores } = await sdcor(source, { radius: 0.1 });
  expect(scores.findIndex((score) => score > 10)).toBe(654_321);
});

it('uses the leading axes only, if asked to', async () => {
  const thin = blobs({ centers: [[0, 0]], count: 300 }).rows.map(([x, y]) => [x, y / 100]);
  const { variances, model } = await sdcor(thin, { varianceShare: 0.9 });
  expect(variances[0]).toHaveLength(1);
  expect((await sdcor.score(model, [[0, 1]])).scores[0]).toBeLessThan(1);
});

it('falls back on the knee when the swarm finds nothing', async () => {
  const { warnings, clusterCount } = await sdcor(line(1, 1, 1, 1, 5, 5, 5, 5), { tuning: 'pso' });
  expect([warnings.join(), clusterCount]).toEqual([expect.stringContaining('knee was used'), 2]);
});

it('says what is wrong with its options and the shape of the data', async () => {
  await expect(sdcor(rows, { sampleSize: 9, sampleRate: 0.1 })).rejects.toThrow('"sampleRate"');
  await expect(sdcor(rows, { radius: 1, tuning: 'pso' })).rejects.toThrow('"radius"');
  const twoRows = (dims) => [0, 1].map((value) => new Array(dims).fill(value));
  await expect(sdcor(twoRows(600))).rejects.toMatchObject({ code: 'TOO_LARGE' });
  expect((await sdcor(twoRows(3))).warnings.join()).toContain('scores mean little');
});
