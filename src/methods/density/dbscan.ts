import { unpackBytes } from '../../backend/columns/fold.ts';
import { onHost } from '../../backend/columns/points.ts';
import { radiusLinks } from '../../backend/workload.ts';
import { metricOption, weightsOption } from '../../define/common-options.ts';
import type { Clustering } from '../../define/method.ts';
import { integer } from '../../define/options.ts';
import { defineResidentMethod, type Split } from '../../define/resident.ts';
import { mean } from '../../math/statistics.ts';
import { memberModel } from '../../models/exemplars.ts';
import { CORE_PASSES, coreComponents } from '../../stages/graph/core-components.ts';
import { linkRadiusOption, suggestRadius } from '../../stages/graph/suggest-radius.ts';

export interface DbscanClustering extends Clustering {
  /** 1 for a point that has `minPoints` within the radius. */
  readonly core: Uint8Array;
  /** The radius that was used, as given or suggested. */
  readonly radius: number;
}

export const dbscan = defineResidentMethod({
  name: 'dbscan',
  summary: 'Clusters are chains of points that have enough neighbours within a radius; the rest is noise',
  citation:
    'M. Ester, H.-P. Kriegel, J. Sander and X. Xu, "A density-based algorithm for discovering clusters in large spatial databases with noise", KDD 1996',
  options: {
    radius: linkRadiusOption,
    minPoints: integer({
      default: 5,
      min: 1,
      help: 'The points, or their total weight, that a core point has within the radius, itself counted',
    }),
    weights: weightsOption,
    metric: metricOption,
  },
  rowFields: { core: 'perPoint' },
  workload: (points) => [radiusLinks(points)],
  async run(
    input,
    { radius: given, minPoints, seed },
  ): Promise<Split<DbscanClustering, 'labels' | 'core' | 'model'>> {
    const { engine, points, frame, weights } = input;
    const suggest = (): Promise<number> =>
      suggestRadius(engine, points, Math.ceil(minPoints / (weights ? mean(weights) : 1)), seed);
    const radius = given ?? (await engine.stage('radius', 0.1, suggest));
    const link = () => coreComponents(engine, points, { radius, minPoints }, weights);
    const { clusterCount: counted, ...columns } = await engine.stage('components', 0.9, link, CORE_PASSES);
    const [summary, perPoint] = await input.deliver({ counted }, columns);
    const [clusterCount] = summary.counted;
    if (clusterCount === 0) {
      engine.warn(
        `All points are noise: none has ${minPoints} within ${radius}. Raise "radius", or lower "minPoints".`,
      );
    }
    if (!perPoint) return [{ clusterCount, radius }, undefined];
    const [{ labels }, core] = [perPoint, unpackBytes(perPoint.core, points.count)];
    const model = memberModel(
      frame,
      await onHost(engine, points),
      { labels, clusterCount, members: core },
      radius,
    );
    return [
      { clusterCount, radius },
      { labels, core, model },
    ];
  },
});
