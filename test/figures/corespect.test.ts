import { corespect } from '../../src/index.ts';
import { between, figures } from './support.ts';

/** The paper's settings, whatever the size of the data. */
const FIXED = { densityNeighbors: 40, ascentNeighbors: 20, innerNeighbors: 20 };

figures(corespect, [
  ['uci/iris', { k: 3 }, { ari: '0.904', nmi: '0.885' }],
  ['uci/iris', { k: 3, ...FIXED, coreSize: 15 }, { ari: '0.084', nmi: '0.239' }],
  ['uci/wdbc', { k: 2 }, { ari: '0.583', nmi: '0.521' }],
  // These two turn on the order of tied neighbours: 0.666 to 0.673, and 0.486 to 0.488 at the best k-means.
  ['uci/optdigits-test', { k: 10 }, { ari: between(0.6655, 0.6735) }],
  ['uci/segment', { k: 7, restarts: 200 }, { ari: between(0.4855, 0.4885) }],
  ['sipu/r15', { k: 15 }, { ari: '0.989', nmi: '0.991' }],
  ['sipu/s1', { k: 15 }, { ari: '0.988', nmi: '0.988' }],
  ['sipu/d31', { k: 31 }, { ari: '0.945', nmi: '0.962' }],
]);
