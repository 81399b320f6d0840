import type { Column } from '../../../backend/columns/column.ts';
import { unpackBytes } from '../../../backend/columns/fold.ts';
import { onHost } from '../../../backend/columns/points.ts';
import type { Read } from '../../../backend/columns/read.ts';
import { readColumns } from '../../../backend/columns/read.ts';
import { linkToDenser } from '../../../backend/passes/peak-forest.ts';
import type { GraphColumns } from '../../../backend/passes/peak-labels.ts';
import { findHalo, followParents } from '../../../backend/passes/peak-labels.ts';
import { densities, walks } from '../../../backend/workload.ts';
import type { Prepared } from '../../../data/prepare.ts';
import { isNumberList } from '../../../data/rows.ts';
import { metricOption } from '../../../define/common-options.ts';
import type { Input } from '../../../define/function.ts';
import type { Clustering } from '../../../define/method.ts';
import { flag } from '../../../define/options.ts';
import { defineResidentMethod, type ResidentInput, type Split } from '../../../define/resident.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import {
  type CenterRule,
  centerOptions,
  checkCenterRule,
  type DecisionGraph,
  decisionGraph,
} from '../../../stages/peaks/centers.ts';
import {
  cutoffRadius,
  type DensityOptions,
  densityColumn,
  densityOptions,
} from '../../../stages/peaks/density.ts';
import { bestCenters } from './best-centers.ts';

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
export function centerRule({ kept }: Pick<Prepared, 'kept'>, rule: CenterRule): CenterRule {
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

type Fitted = Pick<ResidentInput, 'engine' | 'points' | 'frame' | 'kept'>;
type PeakColumns = GraphColumns & { readonly labels: Column<Int32Array> };

function peaksOnBackend(input: Fitted, options: DensityOptions & CenterRule) {
  const { points } = input;
  const rule = centerRule(input, options);
  return input.engine.tidy(async (engine) => {
    const { density, radius, neighbors } = await engine.stage('density', 0.75, () =>
      densityColumn(engine, points, options),
    );
    const { parent, delta } = await engine.stage('parents', 0.15, () =>
      linkToDenser(engine, points, density, neighbors),
    );
    return engine.stage('labels', 0.05, async () => {
      const centers = await bestCenters(engine, { density, delta, parent }, rule);
      const columns: PeakColumns = {
        density,
        delta,
        parent,
        labels: await followParents(engine, parent, centers),
      };
      return { columns, summary: { clusterCount: centers.length, centers, radius } };
    });
  });
}

async function perPointFields(
  { engine, points, frame }: Fitted,
  { labels, density, ...links }: Read<PeakColumns>,
  clusterCount: number,
) {
  const model = exemplarModel(frame, await onHost(engine, points), labels, clusterCount);
  return { labels, ...decisionGraph(density, links), model };
}

export async function findPeaks(input: Input, options: DensityOptions & CenterRule): Promise<Peaks> {
  const { columns, summary } = await peaksOnBackend(input, options);
  return {
    ...summary,
    ...(await perPointFields(input, await readColumns(input.engine, columns), summary.clusterCount)),
  };
}

export const densityPeaks = defineResidentMethod({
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
  workload: (points, options) => [densities(points, options), walks(points, 1)],
  async run(input, options): Promise<Split<Peaks, keyof DecisionGraph | 'labels' | 'halo' | 'model'>> {
    const { engine, points } = input;
    const { columns, summary } = await peaksOnBackend(input, options);
    const flagHalo = async () => {
      summary.radius ??= await cutoffRadius(engine, points, options);
      return findHalo(engine, points, columns.labels, columns.density, summary.radius);
    };
    const halo = options.halo ? await engine.stage('halo', 0.05, flagHalo, 2) : undefined;
    const [, read] = await input.deliver({}, { ...columns, halo });
    if (!read) return [summary, undefined];
    const fields = await perPointFields(input, read, summary.clusterCount);
    return [summary, read.halo ? { ...fields, halo: unpackBytes(read.halo, points.count) } : fields];
  },
});
