import { expect, it } from 'vitest';
import { mdh, normalizedMutualInfo } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { BACKENDS } from '../support/engines.ts';
import { dataset, figures } from './support.ts';

const SCALED = { scale: 'zscore' };

/** For each row, the side that holds most of its class. */
function mergedClasses(labels, truth) {
  const leads = new Map();
  for (const [row, name] of truth.entries()) leads.set(name, (leads.get(name) ?? 0) + (labels[row] ? 1 : -1));
  return truth.map((name) => Number(leads.get(name) > 0));
}

function successRatio({ labels }, { truth }) {
  const table = [0, 0, 0, 0];
  for (const [row, side] of mergedClasses(labels, truth).entries()) table[2 * labels[row] + side]++;
  const errors = Math.min(table[0] + table[3], table[1] + table[2]);
  const successes = Math.min(Math.max(table[0], table[1]), Math.max(table[2], table[3]));
  return successes / (successes + errors);
}

const vMeasure = ({ labels }, { truth }) => normalizedMutualInfo(labels, mergedClasses(labels, truth));
const VOTES = { y: 1, n: -1 };
const fit = (rows, options) =>
  mdh(
    rows.map((row) => row.map((value) => VOTES[value] ?? value ?? 0)),
    options,
  );

figures(
  fit,
  [
    ['sipu/s1', { k: 15 }, { ari: '0.985' }],
    ['sipu/unbalance', { k: 8 }, { ari: '1.000' }],
    ['fcps/hepta', { k: 7 }, { ari: '1.000' }],
    ['sipu/r15', { k: 15 }, { ari: '0.744' }],
    ['uci/seeds', { ...SCALED, k: 3 }, { ari: '0.727' }],
    ['uci/wisc', SCALED, { successRatio: '0.91', vMeasure: '0.79' }],
    ['uci/iono', SCALED, { successRatio: '0.48', vMeasure: '0.13' }],
    ['uci/wine', SCALED, { successRatio: '0.77', vMeasure: '0.61' }],
    ['uci/segment', SCALED, { successRatio: '0.89', vMeasure: '0.72' }],
    ['uci/satellite', SCALED, { successRatio: '0.89', vMeasure: '0.75' }],
    ['uci/pendigits', SCALED, { successRatio: '0.74', vMeasure: '0.39' }],
    ['uci/synthetic-control', SCALED, { successRatio: '0.99', vMeasure: '0.97' }],
    ['mixed/congressional-votes', SCALED, { successRatio: '0.72', vMeasure: '0.46' }],
  ],
  { successRatio, vMeasure },
);

it.each(BACKENDS)('labels banknotes from 50 known ones on %s', async (backend) => {
  const { rows, truth } = dataset('uci/banknote');
  const sides = truth.map((name) => (name === truth[0] ? 1 : -1));
  const errors = [];
  for (let draw = 0; draw < 5; draw++) {
    const known = new Int32Array(rows.length);
    for (const row of new Random(draw).sample(rows.length, 50)) known[row] = sides[row];
    const { labels } = await mdh(rows, { ...SCALED, known, backend });
    const wrong = sides.filter((side, row) => !known[row] && side !== 2 * labels[row] - 1);
    errors.push(wrong.length / (rows.length - 50));
  }
  const [, , median] = errors.sort((a, b) => a - b);
  expect(median).toBeGreaterThanOrEqual(0.02);
  expect(median).toBeLessThanOrEqual(0.1);
});
