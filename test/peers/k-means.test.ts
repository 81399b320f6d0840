import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, kMeans } from '../../src/index.ts';
import { dataset } from '../figures/support.ts';
import { BACKENDS } from '../support/engines.ts';
import { python } from './support.ts';

const SETS = {
  'uci/iris': 3,
  'uci/wine': 3,
  'uci/ecoli': 8,
  'uci/segment': 7,
  'uci/optdigits-test': 10,
  'sipu/s1': 15,
  'sipu/d31': 31,
};

const PROGRAM = `
from sklearn.cluster import KMeans
answer = {}
for name, case in cases.items():
    rows, k = np.array(case["rows"], float), case["k"]
    best = KMeans(k, n_init=10, random_state=0).fit(rows)
    given = KMeans(k, init=np.array(case["centers"]), n_init=1, tol=0).fit(rows, sample_weight=case["weights"])
    answer[name] = {"best": best.inertia_, "inertia": given.inertia_, "labels": given.labels_}
`;

const cases = Object.fromEntries(
  Object.entries(SETS).map(([name, k]) => {
    const { rows } = dataset(name);
    // Off the data's own grid, on which a point may lie exactly between two centres.
    const centers = Array.from({ length: k }, (_, at) =>
      rows[Math.floor((at * rows.length) / k)].map((value) => value * (1 + Math.sqrt(at) / 1000)),
    );
    return [name, { rows, k, centers, weights: rows.map((_, row) => 1 + (row % 3)) }];
  }),
);
const peer = python(PROGRAM, { cases });

describe.each(BACKENDS)('kMeans on %s, beside scikit-learn', (backend) => {
  it.each(Object.keys(SETS))('is within a hundredth of its inertia on %s', async (name) => {
    const { rows, k } = cases[name];
    expect((await kMeans(rows, { k, backend })).inertia / peer[name].best).toBeLessThan(1.01);
  });

  it.each(Object.keys(SETS))('ends where it does from given centres, with weights, on %s', async (name) => {
    const { rows, centers, weights } = cases[name];
    const { inertia, labels } = await kMeans(rows, { centers, weights, tolerance: 0, backend });
    expect(inertia / peer[name].inertia).toBeCloseTo(1, 5);
    expect(adjustedRandIndex(labels, peer[name].labels)).toBe(1);
  });
});
