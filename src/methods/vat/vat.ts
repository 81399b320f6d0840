import { hostSteps, sampled, walks } from '../../backend/workload.ts';
import { prepareMatrix } from '../../data/precomputed.ts';
import { prepare } from '../../data/prepare.ts';
import type { Points } from '../../data/rows.ts';
import { metricOption } from '../../define/common-options.ts';
import { defineMethod } from '../../define/method.ts';
import { flag, integer } from '../../define/options.ts';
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
import { assessMatrix } from './matrix.ts';

export const vat = defineMethod({
  name: 'vat',
  summary: 'Orders the points so that clusters show as dark blocks in an image of their distances',
  citation:
    'P. Rathore, "Big Data Cluster Analysis and its Applications", PhD thesis, University of Melbourne, 2018, chapter 2, after J. C. Bezdek, R. J. Hathaway, T. C. Havens and others',
  options: {
    ...imageOptions,
    sampleSize: integer({
      min: 1,
      help: 'Makes it siVAT: orders about this many points. By default all, or 2000 with "subsample"',
    }),
    maximinCount: maximinCountOption,
    subsample: subsampleOption,
    ...cutOptions,
    extend: flag('Labels the points outside the sample too; otherwise they get −1', true),
    metric: metricOption,
    precomputed: flag('The input is a symmetric matrix of dissimilarities, not points'),
  },
  rowFields: ASSESSMENT_ROWS,
  async prepare(points: Points, options, call) {
    checkRules(options);
    return (options.precomputed ? prepareMatrix : prepare)(await call.rows(points), options);
  },
  workload: (points, { subsample, sampleSize = subsample ? USUAL_SAMPLE_SIZE : undefined }) => [
    walks(sampled(points, sampleSize), 8, 5),
    hostSteps(points, 2000),
  ],
  async run(input, options): Promise<VatClustering> {
    const { engine, points } = input;
    if (options.precomputed) return assessMatrix(input, options);
    const sampleSize = options.sampleSize ?? (options.subsample ? USUAL_SAMPLE_SIZE : points.count);
    const extending = options.extend && sampleSize < points.count;
    const found = await assess(input, { ...options, sampleSize }, extending ? 0.5 : 1);
    if (extending) {
      const labels = await engine.stage('extend', 0.5, () => labelByExemplars(engine, found.model, points));
      return { labels, ...found };
    }
    const labels = new Int32Array(points.count).fill(-1);
    found.sample.forEach((row, point) => {
      labels[row] = found.model.labels[point];
    });
    return { labels, ...found };
  },
});
