import { shc } from '../../src/index.ts';
import { between, figures } from './support.ts';

// Each range is that of single runs of an independent program.
figures(
  shc,
  [
    ['sipu/flame', { k: 2, link: 'min' }, { accuracy: between(0.983, 0.992), estimate: between(2, 3.5) }],
    ['sipu/flame', { k: 2 }, { accuracy: between(0.979, 0.992), estimate: between(1.5, 2.5) }],
    ['sipu/spiral', {}, { ari: '1.000', estimate: 3 }],
    ['sipu/jain', {}, { ari: '1.000', estimate: 2 }],
    ['sipu/r15', { k: 15 }, { ari: between(0.9815, 0.9865) }],
    ['fcps/target', { k: 6 }, { ari: between(0.645, 0.664) }],
  ],
  { estimate: ({ estimatedK }) => estimatedK },
);
