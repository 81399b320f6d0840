import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, gaussianMixture, predict } from '../../../src/index.ts';
import { dot } from '../../../src/math/matrix.ts';
import { BACKENDS } from '../../support/engines.ts';
import { momentsOf } from '../../support/mixture-oracle.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const firsts = ({ centers }, column = 0) => centers.map((center) => center[column]).sort((a, b) => a - b);
const ROUND = blobs({
  centers: [
    [0, 0],
    [3, 1],
  ],
  count: 300,
});

describe.each(BACKENDS)('gaussianMixture on %s', (backend) => {
  const fit = (points, options) => gaussianMixture(points, { k: 2, backend, ...options });

  it.each(['full', 'diagonal'])(
    'ends at a fixed point of EM, in the caller’s units: %s',
    async (covariance) => {
      const rows = ROUND.rows.map(([x, y]) => [10 * x, x + y]);
      const weights = rows.map((_, row) => row % 3);
      const options = {
        covariance,
        weights,
        scale: 'zscore',
        memberships: true,
        tolerance: 1e-7,
        maxIterations: 500,
      };
      const result = await fit(rows, options);
      const densities = result.centers.map((center, j) => {
        const own = result.covariances[j];
        const [[a, b], [, c]] =
          covariance === 'full'
            ? own
            : [
                [own[0], 0],
                [0, own[1]],
              ];
        const expected = momentsOf(
          rows,
          weights.map((weight, row) => weight * result.memberships[2 * row + j]),
        );
        expect(center).toEqual(near(expected.mean, 1));
        expect([a / expected.covariance[0][0], c / expected.covariance[1][1]]).toEqual(near([1, 1], 2));
        expect(result.proportions[j]).toBeCloseTo(expected.weight / 300, 2);
        return rows.map((row) => {
          const [x, y] = [row[0] - center[0], row[1] - center[1]];
          const determinant = a * c - b * b;
          const square = (c * x * x - 2 * b * x * y + a * y * y) / determinant;
          return (result.proportions[j] * Math.exp(-square / 2)) / (2 * Math.PI * Math.sqrt(determinant));
        });
      });
      const logDensity = rows.map((_, row) => Math.log(densities[0][row] + densities[1][row]));
      expect(Array.from(result.logDensity)).toEqual(near(logDensity, 4));
      expect(result.logLikelihood).toBeCloseTo(dot(logDensity, weights) / 300, 5);
      expect((await predict(result.model, rows, { backend })).labels).toEqual(result.labels);
    },
  );

  it('keeps the likelihood of columns that repeat each other, beyond the digits of an f32', async () => {
    const rows = ROUND.rows.map((row) => row.map((value) => Math.round(30 * value)));
    const plain = await fit(rows);
    const repeated = await fit(rows.map(([x, y]) => [x, y, x + y]));
    // The plane stretches areas by √3, and across it there is only the regularisation.
    const across = -Math.log(3 * 2 * Math.PI * 1e-6) / 2;
    expect(repeated.converged).toBe(true);
    expect(repeated.logLikelihood).toBeCloseTo(plain.logLikelihood + across, 1);
  });

  it('settles on a line so long that rounding outweighs the regularisation', async () => {
    const { rows } = blobs({ centers: line(0, 4e7, 8e7), count: 600, spread: 1e7 });
    const result = await fit(
      rows.map(([x]) => [x, 2 * x + 1e7, 7, 0.3 * x]),
      { k: 3, maxIterations: 20 },
    );
    expect([result.clusterCount, result.converged]).toEqual([3, true]);
  });

  it.each([1e-25, 1e30])('is not moved by a unit of %d', async (unit) => {
    const plain = await fit(ROUND.rows, { regularization: 0 });
    const scaled = await fit(
      ROUND.rows.map((row) => row.map((value) => value * unit)),
      { regularization: 0 },
    );
    expect(adjustedRandIndex(scaled.labels, plain.labels)).toBe(1);
    expect(scaled.logLikelihood + 2 * Math.log(unit)).toBeCloseTo(plain.logLikelihood, 3);
  });

  it('handles the hard inputs', async () => {
    const map = await fit([0.01, 0.02, 0.21, 0.22].map((y) => [512700, 5403547 + y]));
    expect(firsts(map, 1)).toEqual(near([5403547.015, 5403547.215], 6));
    expect(firsts(await fit(line(0, 4, 1000), { weights: [1, 1, 0] }))).toEqual([0, 4]);
    const few = await fit(line(1, 1, 1, 5, 5), { k: 3, regularization: 0 });
    expect(groups(few.labels)).toEqual([
      [0, 1, 2],
      [3, 4],
    ]);
    expect(few.warnings.join()).toContain('only 2');
    const { model, labels } = await fit(line(0, 1, 2, 10, 11, 12));
    for (const value of [1.5, 1e-40])
      expect((await predict(model, line(value), { backend })).labels[0]).toBe(labels[0]);
  });

  it('fits more columns than a cluster has points', async () => {
    const { rows, truth } = blobs({
      centers: [Array(30).fill(0), Array(30).fill(900)],
      count: 20,
      spread: 100,
    });
    const result = await fit(rows);
    expect([adjustedRandIndex(result.labels, truth), result.converged]).toEqual([1, true]);
  });
});

it('keeps the likeliest restart', async () => {
  const likelihood = async (restarts) =>
    (await gaussianMixture(uniform(200, 3), { k: 7, restarts })).logLikelihood;
  expect(await likelihood(8)).toBeGreaterThan(await likelihood(1));
});

it('says when it is cut short, swamped or too wide', async () => {
  expect((await gaussianMixture(ROUND.rows, { k: 2, maxIterations: 1 })).warnings.join()).toContain(
    '"maxIterations"',
  );
  const tiny = await gaussianMixture(line(0, 1e-6, 2e-6, 9e-6), { k: 2, memberships: true });
  expect(tiny.warnings.join()).toContain('"regularization"');
  // The smaller component is no point's first choice, and goes last.
  expect([tiny.clusterCount, tiny.centers.length, ...tiny.labels]).toEqual([1, 2, 0, 0, 0, 0]);
  expect([tiny.proportions[0], tiny.memberships[0]]).toEqual(near([0.75, 0.75], 3));
  await expect(gaussianMixture(uniform(2, 3000), { k: 1 })).rejects.toMatchObject({ code: 'TOO_LARGE' });
});
