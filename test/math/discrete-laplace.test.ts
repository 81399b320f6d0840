import { expect, it } from 'vitest';
import { discreteLaplace, secureWords, toFraction } from '../../src/math/discrete-laplace.ts';
import { Random } from '../../src/math/random.ts';

it('turns a float into exactly its fraction', () => {
  expect(toFraction(3)).toEqual({ numerator: 3n, denominator: 1n });
  expect(toFraction(0.1)).toEqual({ numerator: 3602879701896397n, denominator: 2n ** 55n });
});

it.each([0.1, 1, 2.5])('draws each whole number as often as it should at rate %d', (rate) => {
  const draws = 20_000;
  const random = new Random(1);
  const seen = new Map();
  const fraction = toFraction(rate);
  for (let draw = 0; draw < draws; draw++) {
    const value = Number(discreteLaplace(fraction, () => random.word()));
    seen.set(value, (seen.get(value) ?? 0) + 1);
  }
  for (let value = -30; value <= 30; value++) {
    const expected = draws * Math.tanh(rate / 2) * Math.exp(-rate * Math.abs(value));
    expect(Math.abs((seen.get(value) ?? 0) - expected)).toBeLessThan(4 * Math.sqrt(expected) + 1);
  }
});

it('refills its secure words, and does not repeat them', () => {
  const words = Array.from({ length: 10_000 }, secureWords());
  expect(new Set(words).size).toBeGreaterThan(9990);
});
