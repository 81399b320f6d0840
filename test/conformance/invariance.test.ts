// What must not change a partition.

import { describe, expect } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { groups } from '../support/points.ts';
import { all, checkEach } from './subjects.ts';

describe('shuffled rows', () => {
  checkEach('shuffle', all, async ({ rows, fit, usualFit }, backend) => {
    const order = new Random(1).shuffle([...rows.keys()]);
    const { labels } = await fit(
      backend,
      order.map((row) => rows[row]),
    );
    const unshuffled = rows.map((_, row) => labels[order.indexOf(row)]);
    expect(groups(unshuffled)).toEqual(groups((await usualFit(backend)).labels));
  });
});

describe.each([
  ['a shift by 10⁶', 'shift', 1, 1e6],
  ['a shift by 5 × 10⁹', 'shift', 1, 5e9],
  ['a scale of 10⁻⁶', 'scale', 1e-6, 0],
  ['a scale of 10⁶', 'scale', 1e6, 0],
])('%s', (_, check, unit, offset) => {
  checkEach(check, all, async ({ rows, fit, usualFit }, backend) => {
    const moved = rows.map((row) => row.map((value) => offset + unit * value));
    const { labels } = await fit(backend, moved, { unit, offset });
    expect(groups(labels)).toEqual(groups((await usualFit(backend)).labels));
  });
});
