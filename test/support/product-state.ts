import { sum } from '../../src/math/statistics.ts';

/** A point's amplitude under a matrix product state, by the definition. Its values are from 0 to 1. */
export function amplitudeOf(state, values) {
  let row = [1];
  state.forEach(({ right, entries }, site) => {
    const angle = (Math.PI * values[site]) / 2;
    const matrixAt = (from, to) =>
      Math.cos(angle) * entries[2 * from * right + to] +
      Math.sin(angle) * entries[(2 * from + 1) * right + to];
    row = Array.from({ length: right }, (_, to) => sum(row.map((entry, from) => entry * matrixAt(from, to))));
  });
  return row[0];
}
