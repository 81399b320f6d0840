import { adjustedRandIndex, qmcPeaks } from '../../src/index.ts';
import { between, figures } from './support.ts';

const PAPER = { density: 'probes', assign: 'nearestPeak' };

/** The radii here are in deviations with n − 1 as the divisor, and `scale` divides by n. */
function withSampleDeviations(rows, { radius, ...options }) {
  return qmcPeaks(rows, {
    ...options,
    radius: radius && radius * Math.sqrt(rows.length / (rows.length - 1)),
  });
}

figures(
  withSampleDeviations,
  [
    [
      'sipu/aggregation',
      { k: 7 },
      { ari: '0.992', live: 608, silhouette: '0.492', calinskiHarabasz: '1205.9' },
    ],
    [
      'sipu/aggregation',
      { k: 7, ...PAPER, probes: 1000, radius: 0.4 },
      { ari: '0.563', calinskiHarabasz: '1026.2' },
    ],
    ['sipu/flame', { k: 2, probes: 400 }, { ari: '0.918' }],
    ['sipu/s1', { k: 15 }, { ari: '0.985' }],
    ['sipu/s2', { k: 15, probes: 2500 }, { ari: '0.929' }],
    ['sipu/r15', { k: 15 }, { ari: '0.961' }],
    ['sipu/unbalance', { k: 8 }, { ari: '0.563' }],
    ['uci/wine', { k: 3 }, { ari: '0.879' }],
    ['uci/wine', { k: 3, ...PAPER, probes: 200, radius: 0.55 }, { ari: '0.815' }],
    ['uci/iris', { k: 3 }, { ari: '0.644' }],
    ['uci/zoo', { k: 7 }, { ari: '0.455' }],
    ['uci/segment', { k: 7 }, { ari: '0.323' }],
    ['uci/pima', { k: 2, ...PAPER, probes: 1700, radius: 0.2 }, { ari: '0.134' }],
  ],
  { live: ({ probes }) => probes.counts.length },
);

function overSeeds(rows, options) {
  return Promise.all([0, 1, 2].map((seed) => qmcPeaks(rows, { ...options, seed })));
}

figures(
  overSeeds,
  [
    ['uci/wine', { k: 3, reduce: 'ae' }, { medianAri: between(0.743, 0.8625) }],
    // At a learning rate of 500 the seeds give 0.458 to 0.850. The gentler rate may do better, but no worse.
    ['uci/wine', { k: 3, reduce: 'tsne' }, { medianAri: between(0.458, 1) }],
  ],
  {
    medianAri: (results, { truth }) =>
      results.map(({ labels }) => adjustedRandIndex(labels, truth)).sort((a, b) => a - b)[1],
  },
);
