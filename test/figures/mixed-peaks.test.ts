import { expect, it } from 'vitest';
import { accuracy, mixedPeaks } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { BACKENDS } from '../support/engines.ts';
import { figures } from './support.ts';

/** As in the paper, rows with a gap are dropped: from the truth too, before it is scored. */
function onCompleteRows(rows, options, data) {
  const isComplete = (_, row) => !rows[row].includes(null);
  data.truth = data.truth.filter(isComplete);
  return mixedPeaks(rows.filter(isComplete), options);
}

figures(onCompleteRows, [
  ['mixed/mushroom', { k: 2 }, { accuracy: '0.8540', ari: '0.4933' }],
  ['mixed/soybean-small', { k: 4, quantile: 0.06 }, { accuracy: '1.0000', ari: '1.0000' }],
  ['mixed/led7', { k: 10, quantile: 0.04 }, { accuracy: '0.6860', ari: '0.4248' }],
  ['mixed/congressional-votes', { k: 2, quantile: 0.04 }, { accuracy: '0.8793', ari: '0.5737' }],
  ['mixed/tic-tac-toe', { k: 2, quantile: 0.01 }, { accuracy: '0.6681', ari: '0.0539' }],
  ['mixed/south-african-heart', { k: 2, quantile: 0.01 }, { accuracy: '0.6537', ari: '0.0903' }],
  ['mixed/australian-credit', { k: 2, quantile: 0.04 }, { accuracy: '0.8551', ari: '0.5036' }],
  [
    'mixed/bank-marketing',
    { scoreRatio: 40, quantile: 0.005 },
    { clusters: 2, accuracy: '0.6357', ari: '0.0393' },
  ],
  ['mixed/credit-approval', { k: 2, quantile: 0.06 }, { accuracy: '0.8453', ari: '0.4762' }],
  ['mixed/heart-statlog', { k: 2 }, { accuracy: '0.7704', ari: '0.2896' }],
  ['sipu/r15', { k: 15 }, { ari: '0.9928' }],
  ['mixed/soybean-small', { scoreRatio: 5, quantile: 0.06 }, { clusters: 1 }],
  ['mixed/congressional-votes', { quantile: 0.04 }, { clusters: 2 }],
  ['mixed/tic-tac-toe', { scoreRatio: 40, quantile: 0.01 }, { clusters: 2 }],
  ['mixed/australian-credit', { scoreRatio: 15, quantile: 0.04 }, { clusters: 2 }],
  ['mixed/led7', {}, { clusters: 1 }],
  ['mixed/led7', { centers: 'gap' }, { clusters: 10 }],
]);

const TRUTH = Array.from({ length: 360 }, (_, row) => Math.floor(row / 120));

/** Each class has `variety` categories of its own, equally often. */
function categories(variety, random) {
  const own = () => random.shuffle(Array.from({ length: 120 }, (_, row) => row % variety));
  return [0, 1, 2].flatMap((group) => own().map((category) => `${group}-${category}`));
}

const TABLES = {
  categorical: (random) => [1, 2, 3].map((variety) => categories(variety, random)),
  mixed: (random) => [
    categories(1, random),
    categories(2, random),
    TRUTH.map((group) => 3 + 6 * group + random.normal()),
    TRUTH.map((group) => 5 + 4 * group + 3 * random.normal()),
  ],
};

it.each(BACKENDS)(`finds the classes of the paper's generated tables without k on %s`, async (backend) => {
  for (const [name, draw] of Object.entries(TABLES)) {
    for (const seed of [0, 1, 2]) {
      const columns = draw(new Random(seed));
      const rows = TRUTH.map((_, row) => columns.map((column) => column[row]));
      const { labels } = await mixedPeaks(rows, { scoreRatio: 30, quantile: 0.06, backend });
      expect(accuracy(labels, TRUTH), `${name}, seed ${seed}`).toBe(1);
    }
  }
});
