import { bisectingKMeans } from '../../src/index.ts';
import { between, figures } from './support.ts';

const PUBLISHED = { minClusterSize: 1, directions: 2, retest: false };

// Each range is that of an independent program over its seeds.
figures(bisectingKMeans, [
  ['sipu/s1', { k: 15 }, { ari: '0.913' }],
  ['uci/optdigits-test', { k: 10 }, { ari: '0.574' }],
  ['fcps/tetra', { k: 4 }, { ari: '0.744' }],
  ['sipu/birch1', { k: 100, sampleSize: 100_000 }, { ari: '0.658' }],
  ['sipu/s1', PUBLISHED, { clusters: between(18, 25), ari: between(0.792, 0.94) }],
  ['sipu/s4', PUBLISHED, { clusters: between(15, 27), ari: between(0.473, 0.543) }],
  ['sipu/r15', {}, { clusters: 16, ari: '0.953' }],
  ['sipu/unbalance', {}, { clusters: 11, ari: '1.000' }],
  ['sipu/unbalance', { retest: false }, { clusters: 11, ari: '1.000' }],
]);
