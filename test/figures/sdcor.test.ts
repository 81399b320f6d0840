import { sdcor } from '../../src/index.ts';
import { auroc } from '../support/outliers.ts';
import { between, figures } from './support.ts';

const measures = {
  auroc: ({ scores }, { truth }) =>
    auroc(
      scores,
      truth.map((label) => label === '1'),
    ),
};

figures(
  sdcor,
  [
    ['outliers/shuttle', {}, { auroc: between(0.983, 0.991) }],
    ['outliers/shuttle', { tuning: 'pso', sampleRate: 0.005 }, { auroc: between(0.976, 0.989) }],
    ['outliers/cardio', {}, { auroc: '0.881' }],
    ['outliers/vowels', {}, { auroc: '0.922' }],
    ['outliers/wbc', {}, { auroc: '0.942' }],
    ['sipu/r15', {}, { clusters: 15, ari: '0.989' }],
    ['fcps/hepta', {}, { clusters: 7, ari: '1.000' }],
  ],
  measures,
);
