import { adjustedRandIndex, noisyPeaks } from '../../src/index.ts';
import { between, figures } from './support.ts';

figures(
  (rows, options) => noisyPeaks(rows, { ...options, noiseScale: 0 }),
  [
    ['sipu/aggregation', {}, { ari: '0.8266' }],
    ['sipu/compound', { band: [0.01, 0.03] }, { ari: '0.7402' }],
    ['sipu/flame', { k: 2 }, { ari: '0.9832' }],
    ['sipu/flame', { k: 2, metric: 'euclidean' }, { ari: '0.3269' }],
    ['sipu/pathbased', { k: 3, band: [0.02, 0.04] }, { ari: '0.5006' }],
    ['sipu/r15', { k: 15, band: [0.02, 0.04] }, { ari: '0.9785' }],
    ['uci/seeds', { k: 3, band: [0.01, 0.03] }, { ari: '0.7407' }],
    ['uci/seeds', { k: 3, band: [0.01, 0.03], metric: 'euclidean' }, { ari: '0.7997' }],
    ['uci/iris', { band: [0.02, 0.04] }, { ari: '0.4352' }],
  ],
);

/** The paper's mean score over noise scales from 1 / 0.1 to 1 / 9.6. */
async function overNoiseScales(rows, options, { truth }) {
  let total = 0;
  for (let run = 0; run < 20; run++) {
    const { labels } = await noisyPeaks(rows, { ...options, seed: run, noiseScale: 1 / (0.1 + run / 2) });
    total += adjustedRandIndex(labels, truth);
  }
  return total / 20;
}

const around = (figure) => ({ meanAri: between(figure - 0.05, figure + 0.05) });
figures(
  overNoiseScales,
  [
    ['sipu/pathbased', { k: 3, band: [0.02, 0.04] }, around(0.463)],
    ['sipu/r15', { k: 15, metric: 'euclidean', quantile: 0.04 }, around(0.991)],
  ],
  { meanAri: (mean) => mean },
);
