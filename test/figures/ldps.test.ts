import { kMeans, ldps } from '../../src/index.ts';
import { figures } from './support.ts';

const variant = 'medoids';

figures(
  ldps,
  [
    ['sipu/a3', {}, { clusters: 50, cost: '6.992' }],
    ['sipu/r15', {}, { clusters: 15, ari: '0.993' }],
    ['sipu/spiral', {}, { clusters: 3 }],
    ['sipu/compound', {}, { clusters: 10 }],
    ['sipu/flame', {}, { clusters: 2 }],
    ['sipu/flame', { bandwidth: 0.04, relativeRadius: 0.1, outlierThreshold: 0.95 }, { outliers: [0, 1] }],
    ['sipu/flame', { variant }, { clusters: 2, ari: '0.870' }],
    ['sipu/r15', { variant }, { clusters: 15, ari: '0.993' }],
    ['sipu/spiral', { variant, neighbors: 3 }, { clusters: 3, ari: '1.000' }],
    ['sipu/spiral', { variant }, { ari: '0.67' }],
    ['sipu/jain', { variant, k: 2 }, { ari: '1.000' }],
    ['fcps/chainlink', { variant, k: 2 }, { ari: '1.000' }],
  ],
  {
    cost: ({ cost }) => cost,
    outliers: ({ labels }) => [...labels.keys()].filter((row) => labels[row] < 0),
  },
);

figures(kMeans, [['sipu/r15', { k: 15, seeding: 'ldps', scale: 'minmax' }, { ari: '0.993' }]]);
