import type { CallReport } from '../../../backend/call.ts';
import { describeValue } from '../../../data/errors.ts';
import { inputError } from '../../../data/rows.ts';
import { checkK, shortfallWarnings } from '../../../define/method.ts';
import { resolveOptions } from '../../../define/options.ts';
import {
  type CenterRule,
  centerOptions,
  checkCenterRule,
  chooseCenters,
  labelFromCentersOnHost,
} from '../../../stages/peaks/centers.ts';
import type { Peaks } from './density-peaks.ts';

/**
 * The same decision graph with other centres, at once and with no new distance pass. The halo depends
 * on the centres and would need one, so it is left out.
 */
export function choosePeaks<Result extends Peaks & CallReport>(result: Result, given?: CenterRule): Result {
  const started = performance.now();
  const arrays = [result?.density, result?.delta, result?.score, result?.parent];
  if (!arrays.every(ArrayBuffer.isView) || result.model?.kind !== 'exemplars') {
    throw inputError(
      `choosePeaks takes a result of densityPeaks, not ${describeValue(result)} without a decision graph.`,
    );
  }
  const rule = resolveOptions('choosePeaks', centerOptions, given);
  const pointCount = result.model.labels.length;
  const isPoint = (row: number): boolean => row in result.density && !Number.isNaN(result.density[row]);
  checkK(rule.k, pointCount);
  checkCenterRule(rule, isPoint);

  const centers = chooseCenters(result, rule);
  const labels = labelFromCentersOnHost(result.parent, centers);
  const clusterCount = centers.length;
  const fitted = pointCount === labels.length ? labels.slice() : labels.filter((_, row) => isPoint(row));
  const { halo: _, ...rest } = result;
  return {
    ...(rest as Result),
    labels,
    clusterCount,
    centers,
    model: { ...result.model, labels: fitted, clusterCount },
    warnings: shortfallWarnings(rule.k, clusterCount),
    timings: { total: performance.now() - started },
  };
}
