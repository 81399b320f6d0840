import { expect, it } from 'vitest';
import { NumberReader } from '../../src/io/ascii.ts';
import { Random } from '../../src/math/random.ts';

it('reads long numbers to the same bits as Number, ties included', () => {
  const random = new Random(1);
  const texts = Array.from({ length: 20_000 }, (_, index) => {
    const value = random.normal() * 10 ** ((index % 24) - 8);
    const tie = `${2 ** 52 + Math.floor(random.uniform() * 2 ** 52)}.5`;
    return [String(value), value.toExponential(15 + (index % 9)), tie, `${tie}00001`];
  }).flat();
  const reader = new NumberReader(Buffer.from(texts.join(' ')));
  let at = 0;
  const wrong = texts.filter((text) => {
    at += text.length + 1;
    return reader.read(at - text.length - 1, at - 1) !== Number(text);
  });
  expect(wrong).toEqual([]);
});
