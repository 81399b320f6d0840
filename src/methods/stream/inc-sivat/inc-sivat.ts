import { hostSteps, meetings, sampled } from '../../../backend/workload.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { sliceRows } from '../../../data/pieces.ts';
import { defineMethod } from '../../../define/method.ts';
import { integer } from '../../../define/options.ts';
import { maximinCountOf } from '../../../stages/vat/sample.ts';
import { samplingOptions, viewOptions } from './options.ts';
import { Sampler } from './sampler.ts';
import { assessSample, cutRuleOf } from './snapshot.ts';
import { open, resume } from './stream.ts';

/** Multiply-adds, if the stream drifts so that every chunk changes the Maximin points. */
const MOST_PRODUCTS = 2e13;

const { seed: _, ...ownSamplingOptions } = samplingOptions;

const method = defineMethod({
  name: 'incSivat',
  summary:
    'Follows a stream with a small, well spread sample, which shows its clusters and anomalies at any moment',
  citation:
    'P. Rathore, "Big Data Cluster Analysis and its Applications", PhD thesis, University of Melbourne, 2018, chapter 6',
  options: {
    ...viewOptions,
    ...ownSamplingOptions,
    chunkSize: integer({ default: 500, min: 1, help: 'How many rows are pushed at a time' }),
  },
  rowFields: { anomalyGroup: 'perPoint', sample: 'rows', maximin: 'rows', order: 'rows' },
  workload: (points, { chunkSize }) => [
    meetings(sampled(points, chunkSize), 1000, (2 * points.count) / chunkSize),
    hostSteps(points, 1500),
  ],
  async run({ engine, points, frame }, options) {
    const { count, dims } = points;
    const { chunkSize, window = Infinity } = options;
    const maximinCount = maximinCountOf(options);
    cutRuleOf(options);
    const pairs = (MOST_PRODUCTS * chunkSize) / (Math.min(maximinCount, count) * dims);
    const limit = Math.max(Math.sqrt(pairs), pairs / window);
    refuseAbove('incSivat', count, limit, 'clusivat, a larger "chunkSize" or a "window"');

    const sampler = new Sampler({ ...options, maximinCount }, frame);
    for (let start = 0; start < count; start += chunkSize) {
      const chunk = sliceRows(points, start, start + chunkSize);
      sampler.commit(
        await engine.stage('sample', (0.8 * chunk.count) / count, () => sampler.plan(engine, chunk)),
      );
    }
    const { found, extendTo } = await assessSample(engine, sampler, options);
    return { ...(await extendTo(points)), ...found };
  },
});

export const incSivat = /* @__PURE__ */ Object.assign(method, {
  /** An empty stream, to push chunks into. */
  open,
  /** A stream as it was when its `save` gave these bytes. */
  resume,
});
