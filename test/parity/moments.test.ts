import { describe, expect, it } from 'vitest';
import { weightedMoments } from '../../src/backend/passes/linear/moments.ts';
import { softAssign } from '../../src/backend/passes/linear/soft-assign.ts';
import { softMoments } from '../../src/backend/passes/linear/soft-moments.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { dot, toNested } from '../../src/math/matrix.ts';
import { Random } from '../../src/math/random.ts';
import { sum } from '../../src/math/statistics.ts';
import { BLOCK_VARIANTS, onEngine } from '../support/engines.ts';
import { fuzzyMemberships, minus, momentsOf, squaredLength } from '../support/mixture-oracle.ts';

/** Points, columns, components and magnitude. */
const SCENES = [
  [1, 1, 1, 1],
  [601, 3, 2, 1e30],
  [90, 10, 3, 1e-25],
  [45, 17, 5, 1],
].map(([count, dims, k, magnitude]) => {
  const random = new Random(count);
  const draw = (length, size) => new Float32Array(length).map(() => size * random.normal());
  const points = pointSet(draw(count * dims, magnitude), dims);
  const axes = draw(k * dims * dims, 1 / magnitude / dims).map((entry, at) =>
    at % dims > Math.floor(at / dims) % dims ? 0 : entry,
  );
  const weights = Array.from({ length: count }, (_, row) => (row % 7 === 3 ? 0 : 1e60 * random.uniform()));
  // The centres are points, so some distances are zero.
  const centers = points.data.slice(0, k * dims);
  const scales = draw(k * dims, 1 / magnitude);
  return {
    points,
    rows: toNested(points.data, dims),
    k,
    magnitude,
    centers,
    axes,
    scales,
    weights,
    logPeaks: draw(k, 2),
  };
});

function expectNear(found, expected, scale) {
  expect(found).toHaveLength(expected.length);
  const worst = expected.reduce((most, value, at) => Math.max(most, Math.abs(found[at] - value)), 0);
  expect(worst).toBeLessThanOrEqual(2e-5 * scale);
}

function expectMoments(found, expected, covariance, magnitude) {
  const weights = expected.map(({ weight }) => weight);
  const entries = ({ covariance: matrix }) =>
    covariance === 'full' ? matrix.flat() : matrix.map((row, i) => row[i]);
  expectNear(found.weights, weights, Math.max(...weights));
  expectNear(
    found.means,
    expected.flatMap(({ mean }) => mean),
    magnitude,
  );
  expectNear(found.covariances, expected.flatMap(entries), magnitude ** 2);
}

/** For each component, the rows as it measures them. */
function seenBy({ rows, points: { dims } }, { centers, scales, axes }) {
  const width = axes ? axes.length / centers.length : 0;
  return toNested(centers, dims).map((center, j) => {
    const own = axes && toNested(axes, dims).slice(j * width, (j + 1) * width);
    return rows
      .map((row) => minus(row, center))
      .map(
        (gaps) =>
          own?.map((axis) => dot(axis, gaps)) ?? gaps.map((gap, i) => gap * (scales?.[j * dims + i] ?? 1)),
      );
  });
}

function assignments(scene, components) {
  const { fuzziness, logPeaks } = components;
  const seen = seenBy(scene, components);
  return scene.rows.map((_, row) => {
    const squares = seen.map((rows) => squaredLength(rows[row]));
    const densities = squares.map((square, j) => Math.exp((logPeaks?.[j] ?? 0) - square / 2));
    const memberships = fuzziness
      ? fuzzyMemberships(squares, fuzziness)
      : densities.map((part) => part / sum(densities));
    const shares = memberships.map((membership) => membership ** (fuzziness ?? 1));
    const label = memberships.indexOf(Math.max(...memberships));
    const score = fuzziness ? dot(shares, squares) : Math.log(sum(densities));
    return { memberships, shares, label, score, square: squares[label] };
  });
}

function formsOf({ centers, axes, scales, logPeaks }) {
  return [
    { centers, axes, triangular: true, logPeaks },
    { centers, axes: scales },
    { centers, scales, logPeaks },
    { centers, fuzziness: 2 },
    { centers, fuzziness: 1.25 },
  ];
}

describe.each(BLOCK_VARIANTS)('$name', (variant) => {
  it.each(['full', 'diagonal'])('sums %s moments by label', async (covariance) => {
    for (const { points, rows, k, magnitude, centers, weights } of SCENES) {
      const labels = rows.map((_, row) => (row % 11 === 10 ? -1 : row % k));
      const found = await onEngine(variant, (engine) =>
        weightedMoments(engine, points, { centers, covariance, labels, weights }),
      );
      const sharesOf = (j) => weights.map((weight, row) => weight * Number(labels[row] === j));
      expectMoments(
        found,
        Array.from({ length: k }, (_, j) => momentsOf(rows, sharesOf(j))),
        covariance,
        magnitude,
      );
    }
  });

  it('sums moments along given axes, by given memberships', async () => {
    for (const scene of SCENES) {
      const { points, rows, k, centers, axes } = scene;
      const memberships = Array.from({ length: rows.length * k }, (_, at) => ((at + 1) % 7) / 7);
      const request = { centers, axes, memberships, covariance: 'full' };
      const expected = seenBy(scene, request).map((seen, j) =>
        momentsOf(
          seen,
          memberships.filter((_, at) => at % k === j),
        ),
      );
      expectMoments(
        await onEngine(variant, (engine) => weightedMoments(engine, points, request)),
        expected,
        'full',
        1,
      );
    }
  });

  it('shares points among components, and sums moments by those shares', async () => {
    for (const scene of SCENES) {
      const { points, rows, k, magnitude, weights } = scene;
      for (const components of formsOf(scene)) {
        const expected = assignments(scene, components);
        const column = (field) => expected.flatMap((entry) => entry[field]);
        const found = await onEngine(variant, (engine) => softAssign(engine, points, components, true));
        expect(Array.from(found.labels)).toEqual(column('label'));
        expectNear(found.memberships, column('memberships'), 1);
        expectNear(
          found.strengths,
          expected.map(({ memberships, label }) => memberships[label]),
          1,
        );
        expectNear(found.squares, column('square'), Math.max(...column('square')));
        expectNear(found.scores, column('score'), Math.max(1e-60, ...column('score').map(Math.abs)));

        const covariance = components.axes ? 'full' : 'diagonal';
        const fused = await onEngine(variant, (engine) =>
          softMoments(engine, points, components, { covariance, weights }),
        );
        const sharesOf = (j) => weights.map((weight, row) => weight * expected[row].shares[j]);
        expect(fused.scores).toEqual(found.scores);
        expectMoments(
          fused,
          Array.from({ length: k }, (_, j) => momentsOf(rows, sharesOf(j))),
          covariance,
          magnitude,
        );
      }
    }
  });
});
