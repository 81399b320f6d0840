import { divfrp } from '../../src/index.ts';
import { contingency } from '../../src/scores/contingency.ts';
import { between, figures } from './support.ts';

/** Of the pairs that either labelling puts together, the share that both do. */
function jaccard({ labels }, { truth }) {
  const { firstSizes, secondSizes, cells } = contingency(labels, truth);
  const pairs = (sizes) => sizes.reduce((total, size) => total + (size * (size - 1)) / 2, 0);
  const inBoth = pairs(cells.map(({ size }) => size));
  return inBoth / (pairs(firstSizes) + pairs(secondSizes) - inBoth);
}

figures(
  divfrp,
  [
    ['sipu/r15', {}, { clusters: 15, rand: '0.9991', jaccard: '0.9866' }],
    ['sipu/d31', {}, { clusters: 31, rand: '0.9969', jaccard: '0.9084' }],
    ['sipu/r15', { assign: 'outliers' }, { jaccard: '0.9229' }],
    ['uci/iris', {}, { clusters: 3, rand: '0.8859', jaccard: '0.7071' }],
    ['uci/wine', {}, { clusters: 8, rand: '0.6936', jaccard: '0.2055' }],
    ['uci/wine', { k: 3 }, { rand: '0.7225', jaccard: '0.4167' }],
    ['sipu/s1', {}, { clusters: 15, ari: '0.986' }],
    ['sipu/a3', {}, { clusters: 50, ari: '0.969' }],
    ['fcps/hepta', {}, { clusters: 7, ari: '1.000' }],
    ['sipu/s3', { k: 15 }, { ari: '0.732' }],
    ['sipu/unbalance', {}, { clusters: 3, ari: '0.879' }],
    ['fcps/engytime', {}, { clusters: 1 }],
    ['sipu/birch1', { k: 100 }, { ari: between(0.81, 0.86) }],
  ],
  { jaccard },
);
