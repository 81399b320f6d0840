import { dominantSets } from '../../src/index.ts';
import { between, figures } from './support.ts';

/** The seeds depend on rounding, which may move the count by 2 and the scores by 0.015. */
function near(clusters, nmi, rand) {
  const around = (value, slack) => between(value - slack, value + slack);
  return { clusters: around(clusters, 2), nmiGeometric: around(nmi, 0.015), rand: around(rand, 0.015) };
}

figures(dominantSets, [
  ['sipu/r15', {}, near(15, 0.964, 0.994)],
  ['sipu/r15', { reach: Infinity, expansion: 'sweep' }, near(15, 0.811, 0.941)],
  ['uci/iris', {}, near(3, 0.745, 0.837)],
  ['uci/wdbc', {}, near(6, 0.396, 0.6)],
  ['uci/ecoli', {}, near(3, 0.664, 0.87)],
  ['uci/balance-scale', {}, near(2, 0.014, 0.477)],
]);
