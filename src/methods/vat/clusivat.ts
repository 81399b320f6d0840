import { hostSteps, meetings } from '../../backend/workload.ts';
import { metricOption } from '../../define/common-options.ts';
import { integer } from '../../define/options.ts';
import { defineSourceMethod } from '../../define/source-method.ts';
import { labelByExemplars } from '../../models/exemplars.ts';
import { cutOptions } from '../../stages/vat/cut.ts';
import { imageOptions } from '../../stages/vat/image.ts';
import { maximinCountOption } from '../../stages/vat/sample.ts';
import {
  ASSESSMENT_ROWS,
  assess,
  checkRules,
  subsampleOption,
  USUAL_SAMPLE_SIZE,
  type VatClustering,
} from './assessment.ts';
import { assessSource } from './source.ts';

export const clusivat = defineSourceMethod({
  name: 'clusivat',
  summary:
    'Cuts the spanning tree of a small, well spread sample, and labels each point by its nearest there',
  citation:
    'P. Rathore, "Big Data Cluster Analysis and its Applications", PhD thesis, University of Melbourne, 2018, chapter 2, after D. Kumar, J. C. Bezdek and others',
  options: {
    ...cutOptions,
    sampleSize: integer({ default: USUAL_SAMPLE_SIZE, min: 1, help: 'About how many points are sampled' }),
    maximinCount: maximinCountOption,
    subsample: subsampleOption,
    ...imageOptions,
    metric: metricOption,
  },
  rowFields: ASSESSMENT_ROWS,
  workload: (points, { sampleSize }) => [
    meetings(points, Math.min(sampleSize, points.count)),
    hostSteps(points, 1000),
  ],
  async run(input, options): Promise<VatClustering> {
    const { engine, points } = input;
    checkRules(options);
    const found = await assess(input, options, 0.5);
    const labels = await engine.stage('extend', 0.5, () => labelByExemplars(engine, found.model, points));
    return { labels, ...found };
  },
  runOnSource: (input, options) =>
    assessSource(input, options, (pool) => assess(pool, options, 1), labelByExemplars),
});
