import { metricOption } from '../../data/prepare.ts';
import { kOption } from '../../stages/options.ts';
import { type Clustering, defineMethod } from '../define.ts';
import { findPeaks, RODRIGUEZ_LAIO } from '../peaks/density-peaks.ts';

export const cluster = defineMethod({
  name: 'cluster',
  summary: 'The default, which needs no choices',
  citation: RODRIGUEZ_LAIO,
  options: { k: kOption, metric: metricOption },
  async run(input, { k, seed }): Promise<Clustering> {
    // Of the three densities, this one finds k most often, and its cost does not grow with a radius.
    const { labels, clusterCount, model } = await findPeaks(input, { k, seed, density: 'knn' });
    return { labels, clusterCount, model };
  },
});
