import { densityPeaks } from '../../src/index.ts';
import { figures } from './support.ts';

figures(
  densityPeaks,
  [
    ['sipu/aggregation', { k: 7 }, { ari: '0.9978' }],
    [
      'sipu/aggregation',
      { k: 7, halo: true },
      { radius: '1.8601', halo: 85, centers: [319, 613, 59, 723, 768, 190, 555] },
    ],
    ['sipu/r15', { k: 15 }, { ari: '0.9928' }],
    ['sipu/r15', { k: 15, density: 'cutoff' }, { ari: '0.9821' }],
    ['sipu/r15', { k: 15, density: 'knn' }, { ari: '0.9928' }],
    ['sipu/spiral', { k: 3, halo: true }, { ari: '1.0000', halo: 0 }],
    ['sipu/spiral', { k: 3, density: 'cutoff' }, { ari: '0.0644' }],
    ['sipu/spiral', { k: 3, density: 'knn' }, { ari: '1.0000' }],
    ['sipu/jain', { k: 2 }, { ari: '0.5146' }],
    ['sipu/jain', { k: 2, density: 'knn' }, { ari: '0.7055' }],
    ['sipu/flame', { k: 2, quantile: 0.02, halo: true }, { ari: '0.3269', halo: 158 }],
    ['sipu/flame', { k: 2, quantile: 0.03 }, { ari: '1.0000' }],
    ['sipu/flame', { k: 2, density: 'knn' }, { ari: '0.9667' }],
    ['sipu/d31', {}, { clusters: 31, ari: '0.9345' }],
    ['sipu/s2', {}, { clusters: 15, ari: '0.9306' }],
    ['sipu/aggregation', {}, { clusters: 10, ari: '0.6681' }],
    ['sipu/a3', { k: 50 }, { ari: '0.962' }],
    ['sipu/a3', { k: 50, quantile: 0.02 }, { ari: '0.752' }],
    ['sipu/birch1', { density: 'knn' }, { clusters: 100, ari: '0.9434' }],
    ['sipu/birch2', { density: 'knn' }, { clusters: 100, ari: '0.9994' }],
  ],
  {
    radius: ({ radius }) => radius,
    halo: ({ halo }) => halo.reduce((count, flag) => count + flag, 0),
    centers: ({ centers }) => Array.from(centers),
  },
);
