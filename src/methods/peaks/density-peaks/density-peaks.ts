import { isNumberList } from '../../../data/rows.ts';
import { metricOption } from '../../../define/common-options.ts';
import type { Input } from '../../../define/function.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { flag } from '../../../define/options.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import {
  type CenterRule,
  centerOptions,
  checkCenterRule,
  chooseCenters,
  type DecisionGraph,
  decisionGraph,
  labelFromCenters,
} from '../../../stages/peaks/centers.ts';
import {
  cutoffRadius,
  type DensityOptions,
  densityOptions,
  estimateDensity,
} from '../../../stages/peaks/density.ts';
import { peakForest } from '../../../stages/peaks/peak-forest.ts';
import { findHalo } from './halo.ts';

export interface Peaks extends Clustering, DecisionGraph {
  /** The row of each cluster's centre. */
  readonly centers: Int32Array;
  /** The cut-off distance, where one was used. */
  readonly radius?: number;
  /** With `halo`: 1 for a point in the fringe of its cluster. */
  readonly halo?: Uint8Array;
}

export const PEAK_FIELDS = {
  density: 'perPoint',
  delta: 'perPoint',
  score: 'perPoint',
  halo: 'perPoint',
  parent: 'rowsPerPoint',
  centers: 'rows',
} as const;

const RODRIGUEZ_LAIO =
  'A. Rodriguez and A. Laio, "Clustering by fast search and find of density peaks", Science 344 (6191), 2014';

/** The rule, checked, with any rows that it lists numbered as the points are. */
export function centerRule({ kept }: Input, rule: CenterRule): CenterRule {
  const pointOf = new Map<number, number>();
  if (isNumberList(rule.centers)) {
    const listed = new Set(Array.from(rule.centers));
    kept.forEach((row, point) => {
      if (listed.has(row)) pointOf.set(row, point);
    });
  }
  checkCenterRule(rule, (row) => pointOf.has(row));
  return pointOf.size > 0 ? { centers: [...pointOf.values()] } : rule;
}

export async function findPeaks(input: Input, options: DensityOptions & CenterRule): Promise<Peaks> {
  const { engine, points, frame } = input;
  const rule = centerRule(input, options);
  const { density, radius, neighbors } = await engine.stage('density', 0.75, () =>
    estimateDensity(engine, points, options),
  );
  const forest = await engine.stage('parents', 0.15, () =>
    peakForest(engine, points, density, { neighbors }),
  );
  return engine.stage('labels', 0.05, async () => {
    const graph = decisionGraph(density, forest);
    const centers = chooseCenters(graph, rule);
    const labels = await labelFromCenters(engine, graph.parent, centers);
    const clusterCount = centers.length;
    return {
      labels,
      clusterCount,
      centers,
      radius,
      ...graph,
      model: exemplarModel(frame, points, labels, clusterCount),
    };
  });
}

export const densityPeaks = defineMethod({
  name: 'densityPeaks',
  summary: 'Centres are dense and far from any denser point; the rest follow their nearest denser point',
  citation: RODRIGUEZ_LAIO,
  options: {
    ...centerOptions,
    ...densityOptions,
    halo: flag('Also flags the fringe of each cluster'),
    metric: metricOption,
  },
  rowFields: PEAK_FIELDS,
  async run(input, options): Promise<Peaks> {
    const { engine, points } = input;
    const peaks = await findPeaks(input, options);
    if (!options.halo) return peaks;
    const withHalo = async (): Promise<Peaks> => {
      const radius = peaks.radius ?? (await cutoffRadius(engine, points, options));
      return { ...peaks, radius, halo: await findHalo(engine, points, peaks.labels, peaks.density, radius) };
    };
    return engine.stage('halo', 0.05, withHalo, 2);
  },
});
