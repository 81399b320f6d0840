import { aWard } from '../../src/index.ts';
import { figures } from './support.ts';

figures(
  aWard,
  [
    ['uci/zoo', { k: 7 }, { ari: '0.841' }],
    ['uci/zoo', { k: 7, weighted: true }, { ari: '0.821' }],
    ['uci/iris', { k: 3 }, { ari: '0.644' }],
    ['uci/iris', { k: 3, weighted: true }, { ari: '0.886' }],
    ['uci/wine', { k: 3 }, { ari: '0.849' }],
    ['uci/wine', { k: 3, weighted: true }, { ari: '0.623' }],
    ['uci/seeds', { k: 3 }, { ari: '0.759' }],
    ['uci/seeds', { k: 3, weighted: true }, { ari: '0.622' }],
    ['sipu/r15', { k: 15 }, { ari: '0.958' }],
    ['sipu/r15', { k: 15, weighted: true }, { ari: '0.885' }],
    ['sipu/s1', { k: 15 }, { ari: '0.980', anomalous: 12 }],
    ['sipu/d31', { k: 31 }, { ari: '0.922', anomalous: 11 }],
    ['fcps/hepta', { k: 7, weighted: true }, { ari: '1.000' }],
  ],
  { anomalous: ({ anomalousCount }) => anomalousCount },
);
