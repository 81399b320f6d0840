import { kDpc } from '../../src/index.ts';
import { figures } from './support.ts';

figures(kDpc, [
  ['sipu/jain', { k: 2 }, { ari: '1.0000' }],
  ['fcps/chainlink', { k: 2 }, { ari: '1.0000' }],
  ['fcps/atom', { k: 2 }, { ari: '1.0000' }],
  ['fcps/lsun', { k: 3 }, { ari: '1.0000' }],
  ['sipu/jain', { k: 2, neighbors: 6 }, { ari: '1.0000' }],
  ['sipu/spiral', { k: 3, neighbors: 5 }, { ari: '1.0000' }],
  ['sipu/spiral', { k: 3 }, { ari: '0.9713' }],
  ['sipu/r15', { k: 15, neighbors: 15 }, { ari: '0.9928' }],
  ['sipu/r15', { k: 15 }, { ari: '0.9893' }],
  ['sipu/flame', { k: 2, neighbors: 8 }, { ari: '0.9608' }],
  ['sipu/flame', { k: 2 }, { ari: '0.9387' }],
  ['sipu/compound', { k: 6 }, { ari: '0.8380' }],
  ['sipu/pathbased', { k: 3 }, { ari: '0.9491' }],
  ['uci/iris', { k: 3 }, { ari: '0.7576' }],
  ['uci/wine', { k: 3, neighbors: 15 }, { ari: '0.7996' }],
]);
