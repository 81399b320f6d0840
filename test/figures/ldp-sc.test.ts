import { ldpSc } from '../../src/index.ts';
import { figures } from './support.ts';

const measures = { trees: ({ roots }) => roots.length };

figures(
  ldpSc,
  [
    ['uci/pendigits', { k: 10 }, { ari: '0.8004', nmi: '0.8631', accuracy: '0.8930', trees: 200 }],
    ['uci/seeds', { k: 3, neighbors: 22 }, { ari: '0.7848', nmi: '0.7242', accuracy: '0.9238' }],
    ['sipu/aggregation', { k: 7, neighbors: 6 }, { ari: '0.9956', nmi: '0.9924', accuracy: '0.9975' }],
    ['sipu/aggregation', { k: 7, neighbors: 6, glueNeighbors: 'all' }, { ari: '0.9956' }],
    ['sipu/r15', { k: 15, neighbors: 5 }, { ari: '0.9928', nmi: '0.9942', accuracy: '0.9967' }],
    ['sipu/flame', { k: 2, neighbors: 22 }, { ari: 1 }],
    ['sipu/jain', { k: 2, neighbors: 13 }, { ari: 1 }],
    ['sipu/spiral', { k: 3, neighbors: 3 }, { ari: 1 }],
    ['sipu/d31', { k: 31 }, { ari: '0.932' }],
  ],
  measures,
);

const fromPixels = (rows) => rows.map((row) => row.map((pixel) => pixel / 255));

figures(
  (rows, options) => ldpSc(fromPixels(rows), options),
  [['uci/coil20', { k: 20, neighbors: 2, scale: 'none' }, { ari: '0.8433', nmi: '0.9630', trees: 270 }]],
  measures,
);
