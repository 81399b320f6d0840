import { expect, it } from 'vitest';
import { probeGroups } from '../../src/backend/passes/probe-groups/probe-groups.ts';
import { layOutRows } from '../../src/backend/tree/layout.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { dot, rowsOf } from '../../src/math/matrix.ts';
import { sequence } from '../../src/math/order.ts';
import { Random } from '../../src/math/random.ts';
import { range, sum } from '../../src/math/statistics.ts';
import { onEngine, VARIANTS } from '../support/engines.ts';

/** Columns, and the sizes of the groups. */
const SHAPES = [
  [1, [1, 2, 300]],
  [3, [129, 8, 70]],
  [37, [5, 41]],
  [1030, [131]],
];
const READINGS = [
  { kind: 'extent' },
  { kind: 'histogram', low: -0.5, width: 0.25, bins: 9 },
  { kind: 'step', at: 0.625, below: -0.5, above: 2, slope: 0.25 },
  { kind: 'bump', at: 0.5, lift: 0 },
  // Without its lift, this would underflow.
  { kind: 'bump', at: 18, lift: 110 },
];

/** Each number of the answer, with the size of the terms that it sums. */
function oracle({ group: { rows }, direction, ...reading }) {
  const values = rows.map((row) => dot(row, direction));
  const summed = (terms) => [sum(terms), sum(terms.map(Math.abs))];
  if (reading.kind === 'extent')
    return [...range(values).map((end) => [end, 1]), summed(values.map((value) => value ** 2))];
  if (reading.kind === 'histogram') {
    const { low, width, bins } = reading;
    const positions = values.map((value) => Math.min(Math.max((value - low) / width, 0), bins));
    return Array.from({ length: bins }, (_, bin) => {
      const inside = positions.filter((position) => Math.min(Math.floor(position), bins - 1) === bin);
      // A place is rounded by up to 2⁻¹², which is 8 times the tolerance.
      return [
        [inside.length, 0],
        [sum(inside) - bin * inside.length, 9 * inside.length],
      ];
    }).flat();
  }
  const { kind, at, below, above, slope, lift } = reading;
  const masses = values.map((value) =>
    kind === 'step' ? Number(value > at) : Math.min(1, Math.exp(lift - (value - at) ** 2 / 2)),
  );
  const weights = values.map((value, row) =>
    kind === 'step' ? slope * value + (masses[row] ? above : below) : (value - at) * masses[row],
  );
  const columns = direction.map((_, column) => weights.map((weight, row) => weight * rows[row][column]));
  return [masses, weights, [], ...columns].map(summed);
}

it.each(VARIANTS)('keeps extents, histograms and sums of projections: $name', async (variant) => {
  const random = new Random(1);
  for (const [dims, counts] of SHAPES) {
    const groups = counts.map((count) => {
      // All above zero, where the padding is.
      const data = new Float32Array(count * dims).map(() => 0.05 + random.uniform());
      return { ...layOutRows(pointSet(data, dims), sequence(count), 1), rows: rowsOf(data, dims) };
    });
    const draw = () => Array.from({ length: dims }, () => Math.fround((1 + random.uniform()) / dims));
    const probes = READINGS.flatMap((reading) =>
      groups.map((group) => ({ ...reading, group, direction: draw() })),
    );
    const [answers, last] = await onEngine(variant, async (engine) => [
      await probeGroups(engine, groups, probes),
      await probeGroups(engine, groups, probes.slice(-1)),
    ]);
    expect(last).toEqual(answers.slice(-1));
    probes.forEach((probe, index) => {
      const expected = oracle(probe);
      expect(answers[index]).toHaveLength(expected.length);
      const wrong = expected.filter(
        ([value, size], at) => !(Math.abs(answers[index][at] - value) <= 2 ** -15 * size),
      );
      expect(wrong, `${probe.kind} in ${dims} columns`).toEqual([]);
    });
  }
});
