import { meetings, sampled } from '../backend/workload.ts';
import { optionError } from '../data/errors.ts';
import { metricOption } from '../define/common-options.ts';
import { flag, integer } from '../define/options.ts';
import { Random } from '../math/random.ts';
import { meanSilhouette } from '../stages/scores/silhouette.ts';
import { defineScore, refuseAllPairs } from './point-score.ts';

/** @see P. Rousseeuw, "Silhouettes: a graphical aid to the interpretation and validation of cluster analysis", Journal of Computational and Applied Mathematics 20, 1987 */
export const silhouette = defineScore({
  name: 'silhouette',
  summary: 'How much nearer points are to their own cluster than to the next, from −1 to 1',
  options: {
    sampleSize: integer({
      min: 1,
      help: 'Averages over this many random points, each still measured against all',
    }),
    squared: flag('Uses the square of the Euclidean distance'),
    metric: metricOption,
  },
  workload: (points, { sampleSize }) => [meetings(points, sampled(points, sampleSize).count)],
  run(engine, clustered, { sampleSize = Infinity, squared, metric, seed }) {
    const { points } = clustered;
    if (squared && metric !== 'euclidean') throw optionError('squared', `needs metric: 'euclidean'`);
    if (sampleSize >= points.count) refuseAllPairs('The exact silhouette', points, 'the option "sampleSize"');
    const queries = new Random(seed).sample(points.count, sampleSize);
    return engine.stage('silhouette', 1, () =>
      meanSilhouette(engine, points, clustered, { squared, queries }),
    );
  },
});
