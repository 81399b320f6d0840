import { expect, it } from 'vitest';
import { Scorer } from '../../src/cli/scores.ts';

const column = (words) => ({ name: 'kind', kind: 'text', text: (row) => words[row] });

function score(truth, labels, isSkipped) {
  const scorer = new Scorer(truth.name);
  scorer.add(truth, labels, isSkipped);
  return scorer.finish();
}

it('scores the clusters against the classes, without skipped rows and gaps', () => {
  const truth = column(['a', 'a', 'NA', 'NA', ' ', 'c']);
  const { scores, warnings } = score(truth, Int32Array.of(0, 0, 1, -1, 0, -1), (row) => row === 5);
  expect(scores).toEqual({
    adjustedRandIndex: expect.closeTo(4 / 7, 12),
    normalizedMutualInfo: expect.closeTo(0.8, 12),
    accuracy: 0.75,
    purity: 1,
  });
  expect(warnings).toEqual(['Column "kind" is empty in 1 of 6 rows, which are not scored.']);
});

it('gives no scores when no row has a class', () => {
  expect(score(column(['']), Int32Array.of(0), () => false).scores).toEqual({});
});
