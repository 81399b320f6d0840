import { onHost } from '../../backend/columns/points.ts';
import { readColumn } from '../../backend/columns/read.ts';
import { rankClusters } from '../../backend/passes/rank-clusters.ts';
import { radiusLinks } from '../../backend/workload.ts';
import { optionError } from '../../data/errors.ts';
import { metricOption } from '../../define/common-options.ts';
import type { Clustering } from '../../define/method.ts';
import { integer } from '../../define/options.ts';
import { defineResidentMethod, type Split } from '../../define/resident.ts';
import { exemplarModel } from '../../models/exemplars.ts';
import { CORE_PASSES, coreComponents } from '../../stages/graph/core-components.ts';
import { linkRadiusOption, suggestRadius } from '../../stages/graph/suggest-radius.ts';

export interface EuclideanClustering extends Clustering {
  /** The radius that was used, as given or suggested. */
  readonly radius: number;
}

/** A suggested radius holds this many points: one that holds only two breaks a surface into crumbs. */
const POINTS_IN_RADIUS = 8;

export const euclideanClusters = defineResidentMethod({
  name: 'euclideanClusters',
  summary: 'Points within a radius of each other are in one cluster; clusters of the wrong size are noise',
  citation:
    'R. B. Rusu, "Semantic 3D object maps for everyday manipulation in human living environments", PhD thesis, Technische Universität München, 2009',
  options: {
    radius: linkRadiusOption,
    minClusterSize: integer({ default: 1, min: 1, help: 'A cluster with fewer points is noise' }),
    maxClusterSize: integer({ min: 1, help: 'A cluster with more points is noise; no limit if not given' }),
    metric: metricOption,
  },
  workload: (points) => [radiusLinks(points)],
  async run(input, options): Promise<Split<EuclideanClustering, 'labels' | 'model'>> {
    const { engine, points, frame } = input;
    const { minClusterSize, maxClusterSize = Infinity, seed } = options;
    if (maxClusterSize < minClusterSize)
      throw optionError('maxClusterSize', `is ${maxClusterSize}, below "minClusterSize", ${minClusterSize}`);
    const radius =
      options.radius ??
      (await engine.stage('radius', 0.1, () => suggestRadius(engine, points, POINTS_IN_RADIUS, seed)));
    const link = () => coreComponents(engine, points, { radius, minPoints: 1 });
    const parts = await engine.stage('components', 0.9, link, CORE_PASSES - 1);

    const [partCount] = await readColumn(engine, parts.clusterCount);
    const { labels, ...counts } = await rankClusters(
      engine,
      parts.labels,
      partCount,
      minClusterSize,
      maxClusterSize,
    );
    const [summary, perPoint] = await input.deliver(counts, { labels });
    const [clusterCount] = summary.clusterCount;
    if (clusterCount === 0) {
      const advice = 'Change "radius", "minClusterSize" or "maxClusterSize"';
      engine.warn(
        `All points are noise: the clusters have ${summary.smallest} to ${summary.largest} points. ${advice}.`,
      );
    }
    if (!perPoint) return [{ clusterCount, radius }, undefined];
    const model = exemplarModel(frame, await onHost(engine, points), perPoint.labels, clusterCount, radius);
    return [
      { clusterCount, radius },
      { ...perPoint, model },
    ];
  },
});
