import { mcdc, purity } from '../../src/index.ts';
import { between, figures } from './support.ts';

const SEEDS = [0, 1, 2];

function withMedians(rows) {
  const medians = rows[0].map((_, column) => {
    const values = rows.map((row) => row[column]).filter((value) => value !== null);
    return values.sort((a, b) => a - b)[values.length >> 1];
  });
  return rows.map((row) => row.map((value, column) => value ?? medians[column]));
}

async function medianRun(rows, options, { truth }) {
  const runs = [];
  for (const seed of SEEDS) runs.push(await mcdc(withMedians(rows), { scale: 'zscore', ...options, seed }));
  return runs.sort((a, b) => purity(a.labels, truth) - purity(b.labels, truth))[SEEDS.length >> 1];
}

figures(medianRun, [
  ['uci/seeds', { k: 3 }, { purity: '0.952', nmi: '0.834' }],
  ['uci/seeds', { k: 3, bins: 1024 }, { purity: '0.952', nmi: '0.834' }],
  ['uci/dermatology', { k: 6 }, { purity: '0.964', nmi: '0.937' }],
  ['uci/iono', { k: 2 }, { purity: '0.709', nmi: '0.132' }],
  ['uci/iris', { k: 3 }, { purity: between(0.76, 0.85) }],
  ['uci/wine', { k: 3 }, { ari: between(0.8685, 0.8865) }],
  ['uci/iris', { k: 3, solver: 'fisher' }, { purity: '0.820', nmi: '0.646' }],
  ['uci/seeds', { k: 3, solver: 'fisher' }, { purity: '0.952', nmi: '0.846' }],
  ['uci/synthetic-control', { k: 6, solver: 'fisher' }, { purity: '0.713', nmi: '0.733' }],
]);

figures(mcdc, [
  ['uci/iris', { k: 3 }, { ari: '0.941' }],
  ['sipu/s1', { k: 15 }, { ari: '0.973' }],
  ['sipu/r15', { k: 15 }, { ari: '0.965' }],
  ['sipu/unbalance', { k: 8 }, { ari: '0.999' }],
  ['fcps/hepta', { k: 7 }, { ari: '1.000' }],
]);
