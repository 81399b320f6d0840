import { describe, expect, it } from 'vitest';
import { pointSet } from '../../../src/data/point-set.ts';
import { fuzzyCMeans } from '../../../src/index.ts';
import { dot } from '../../../src/math/matrix.ts';
import { refineFuzzy } from '../../../src/stages/mixture/fuzzy.ts';
import { BACKENDS, onEngine } from '../../support/engines.ts';
import { fuzzyMemberships, minus, momentsOf, squaredLength } from '../../support/mixture-oracle.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const firsts = ({ centers }, column = 0) => centers.map((center) => center[column]).sort((a, b) => a - b);
const { rows } = blobs({
  centers: [
    [0, 0],
    [3, 1],
    [0, 4],
  ],
  count: 150,
});
const weights = rows.map((_, row) => 1 + (row % 4));

function round(centers, fuzziness) {
  const squares = rows.map((row) => centers.map((center) => squaredLength(minus(row, center))));
  const memberships = squares.map((own) => fuzzyMemberships(own, fuzziness));
  const shares = memberships.map((own, row) =>
    own.map((membership) => weights[row] * membership ** fuzziness),
  );
  const moved = centers.map(
    (_, j) =>
      momentsOf(
        rows,
        shares.map((own) => own[j]),
      ).mean,
  );
  return { memberships, moved, objective: dot(shares.flat(), squares.flat()) };
}

describe.each(BACKENDS)('fuzzyCMeans on %s', (backend) => {
  const fit = (points, options) => fuzzyCMeans(points, { k: 2, backend, ...options });

  it.each([1.2, 2, 3.5])('follows the plain iteration at fuzziness %d', async (fuzziness) => {
    const points = pointSet(Float32Array.from(rows.flat()), 2);
    let centers = [
      [1, 1],
      [2, 1],
      [1, 2],
    ];
    const start = Float32Array.from(centers.flat());
    const settings = { fuzziness, maxIterations: 8, tolerance: 0, weights: Float64Array.from(weights) };
    const found = await onEngine(backend, (engine) => refineFuzzy(engine, points, start, settings));
    for (let step = 0; step < 8; step++) centers = round(centers, fuzziness).moved;
    expect(Array.from(found.centers)).toEqual(near(centers.flat(), 4));
  });

  it('ends at a fixed point, and gives its memberships and objective', async () => {
    const result = await fit(rows, { k: 3, weights, memberships: true, restarts: 2 });
    const { memberships, moved, objective } = round(result.centers, 2);
    expect(result.centers.flat()).toEqual(near(moved.flat(), 3));
    expect(Array.from(result.memberships)).toEqual(near(memberships.flat(), 5));
    expect(Array.from(result.strength)).toEqual(
      near(
        memberships.map((own) => Math.max(...own)),
        5,
      ),
    );
    expect(result.objective / objective).toBeCloseTo(1, 5);
    expect(result.warnings).toEqual([]);
  });

  it('handles the hard inputs', async () => {
    const map = await fit([0.01, 0.02, 0.21, 0.22].map((y) => [512700, 5403547 + y]));
    expect(firsts(map, 1)).toEqual(near([5403547.015, 5403547.215], 5));
    expect(firsts(await fit(line(0, 4, 1000), { weights: [1, 1, 0] }))).toEqual([0, 4]);
    const few = await fit(line(1, 1, 1, 5, 5), { k: 3 });
    expect(groups(few.labels)).toEqual([
      [0, 1, 2],
      [3, 4],
    ]);
    expect(few.warnings.join()).toContain('only 2');
  });
});

it('warns when the centres run together', async () => {
  expect((await fuzzyCMeans(uniform(200, 60), { k: 3 })).warnings.join()).toContain('"fuzziness"');
});
