// Inputs whose shape breaks an assumption: that the graph is in one piece, or that a centre exists.

import { describe, expect, it } from 'vitest';
import { densityPeaks, loadModel, predict, saveModel } from '../../../src/index.ts';
import { BACKENDS } from '../../support/engines.ts';
import { line } from '../../support/points.ts';
import { all, failure } from '../subjects.ts';
import { checkFew, having, listsOf, pattern } from './support.ts';

const TRIPLES = { rows: line(0, 1, 2, 10, 11, 12), k: 2, radius: 1.5 };

describe('thresholds that select no centre', () => {
  const centers = { minDelta: 100 };

  checkFew(
    'thresholds that select no centre',
    ({ name, accepts }) => accepts('centers', centers) && name !== 'kMeans',
    ({ method }, backend) =>
      expect(method(TRIPLES.rows, { centers, backend })).rejects.toMatchObject({
        ...failure('NO_CENTERS'),
        message: expect.stringMatching(/density \(ρ\) runs from \S+ to \S+, and delta \(δ\) from \S+ to \S+/),
      }),
  );
});

describe('the denser point is not among the neighbours', () => {
  const rows = line(0, 0.1, 0.2, 100, 101, 102);

  it.each(BACKENDS)('and is found all the same on %s', async (backend) => {
    const { parent, delta } = await densityPeaks(rows, { density: 'knn', neighbors: 2, backend });
    expect([parent[4], delta[4]]).toEqual([2, expect.closeTo(100.8, 4)]);
  });

  checkFew('the denser point is not among the neighbours', having('neighbors'), async (subject) => {
    expect(pattern((await subject.fitFew({ rows, k: 2 }, listsOf(2, subject))).labels)).toBe('aaabbb');
  });
});

describe('a graph in several parts', () => {
  const rows = line(0, 1, 2, 100, 101, 102, 200, 201, 202);

  const partition = async (subject, k: number): Promise<string> =>
    pattern((await subject.fitFew({ rows, k, radius: 1.5 }, listsOf(2, subject))).labels);

  describe('as many as k', () => {
    checkFew('three triples', all, async (subject) => expect(await partition(subject, 3)).toBe('aaabbbccc'));
  });

  describe('more than k', () => {
    checkFew('more parts than k', having('k', 'neighbors'), async (subject) =>
      expect(['aaaaaabbb', 'aaabbbaaa', 'aaabbbbbb']).toContain(await partition(subject, 2)),
    );
  });
});

describe('prediction', () => {
  checkFew('prediction', all, async ({ fitFew }, backend) => {
    const { model, labels } = await fitFew(TRIPLES);
    expect(pattern(labels)).toBe('aaabbb');
    for (const used of [model, loadModel(saveModel(model))]) {
      const predicted = await predict(used, [...TRIPLES.rows, [1.5]], { backend });
      expect(Array.from(predicted.labels)).toEqual([...labels, labels[0]]);
    }
  });
});

describe('gaps in mixed data', () => {
  const rows = [
    ['red', 1],
    ['red', 2],
    [null, 9],
    ['blue', 10],
  ];

  checkFew(
    'gaps in mixed data',
    ({ method }) => method.definition.takesCategories,
    async ({ method }, backend) => {
      const patternOf = async (table, k) => pattern((await method(table, { k, backend })).labels);
      // A gap is a category of its own.
      expect(await patternOf(rows, 3)).toBe('aabc');
      expect(
        await patternOf(
          rows.map(([color]) => [color]),
          3,
        ),
      ).toBe('aabc');
      expect(
        await patternOf(
          rows.map(([, size]) => [size]),
          2,
        ),
      ).toBe('aabb');
    },
  );
});
