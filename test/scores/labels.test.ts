import { describe, expect, it } from 'vitest';
import { accuracy, adjustedRandIndex, normalizedMutualInfo, purity } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';

const tabulate = (length, label) => Array.from({ length }, (_, row) => label(row));

describe.each([adjustedRandIndex, normalizedMutualInfo, accuracy, purity])('$name', (score) => {
  it('is 1 for the same partition under any names', () => {
    expect(score(Int32Array.of(-1, 4, 4, 0, -1), ['b', 'a', 'a', '__proto__', 'b'])).toBe(1);
    expect(score([7], [3])).toBe(1);
    expect(score([0, 0, 0], [1, 1, 1])).toBe(1);
    expect(score([0, 1, 2], [2, 0, 1])).toBe(1);
  });

  it('refuses what is not two labellings of the same rows', () => {
    expect(() => score([0, 1], [0])).toThrow(/2 and 1 rows/);
    expect(() => score([], [])).toThrow(/at least 1/);
    expect(() => score([0, Number.NaN], [0, 1])).toThrow(/row 1/);
    expect(() => score({ labels: [0] }, [0])).toThrow(/must be a list/);
  });
});

describe('adjustedRandIndex', () => {
  it('counts pairs', () => {
    expect(adjustedRandIndex([0, 0, 1, 2], [0, 0, 1, 1])).toBeCloseTo(4 / 7, 14);
    expect(adjustedRandIndex([0, 1, 0, 1], [0, 0, 1, 1])).toBe(-0.5);
  });

  it('stays exact where pair counts overflow', () => {
    const [first, second] = [(row) => row % 2, (row) => (row >> 1) % 2].map((rule) =>
      tabulate(200_000, rule),
    );
    expect(adjustedRandIndex(first, second) * 199_998).toBeCloseTo(-1, 12);
  });
});

describe('normalizedMutualInfo', () => {
  // The entropies are 1.5 bits and 1, and 1 is shared.
  it.each([
    [undefined, 0.8],
    ['geometric', Math.sqrt(2 / 3)],
    ['min', 1],
    ['max', 2 / 3],
  ])('divides by the average %s', (average, expected) => {
    expect(normalizedMutualInfo([0, 0, 1, 2], [0, 0, 1, 1], { average })).toBeCloseTo(expected, 14);
    expect(normalizedMutualInfo([0, 0, 0, 0], [0, 0, 1, 1], { average })).toBe(0);
    expect(normalizedMutualInfo([0, 1, 0, 1], [0, 0, 1, 1], { average })).toBe(0);
  });

  it('refuses an unknown average', () => {
    expect(() => normalizedMutualInfo([0], [0], { average: 'sqrt' })).toThrow(/"average" must be one of/);
  });
});

describe('accuracy', () => {
  function bestOfAllMatchings([row, ...others], taken = []) {
    if (!row) return 0;
    const totals = row.map((size, column) =>
      taken.includes(column) ? 0 : size + bestOfAllMatchings(others, [...taken, column]),
    );
    return Math.max(bestOfAllMatchings(others, taken), ...totals);
  }

  it('passes over the largest overlap where that pays', () => {
    expect(accuracy([0, 0, 0, 0, 0, 1, 1], [0, 0, 0, 1, 1, 0, 0])).toBe(4 / 7);
  });

  it('finds the best of all matchings', () => {
    const random = new Random(1);
    for (let trial = 0; trial < 200; trial++) {
      const [clusters, classes, count] = [6, 6, 80].map((most) => 1 + random.below(most));
      const labels = tabulate(count, () => random.below(clusters));
      const truth = tabulate(count, () => random.below(classes));
      const table = tabulate(clusters, () => tabulate(classes, () => 0));
      for (let row = 0; row < count; row++) table[labels[row]][truth[row]]++;
      expect(accuracy(labels, truth)).toBe(bestOfAllMatchings(table) / count);
    }
  });

  it('matches 20,000 clusters that each straddle two classes', () => {
    const [labels, truth] = [0, 2].map((shift) => tabulate(100_000, (row) => Math.floor((row + shift) / 5)));
    expect(accuracy(labels, truth)).toBe(0.6);
  });
});

describe('purity', () => {
  it('takes a vote in each found cluster', () => {
    expect(purity([0, 0, 0, 0], [0, 1, 2, 2])).toBe(0.5);
    expect(purity([0, 1, 2, 2], [0, 0, 0, 0])).toBe(1);
  });
});
