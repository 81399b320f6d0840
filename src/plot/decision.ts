import { clusterColor } from '../data/palette.ts';
import { inputError, isNumberList } from '../data/rows.ts';
import { type Given, resolveOptions } from '../define/options.ts';
import { finiteInterval, padded, panel } from './axes.ts';
import { clusterSizes, drawMarks, legend } from './marks.ts';
import { checkLabels, INK, type Plot, plotOptions, type Shape, titledPlot } from './plot.ts';

export interface PeakResult {
  /** The density of each row. */
  readonly density: ArrayLike<number>;
  /** Each row's distance to the nearest denser one. */
  readonly delta: ArrayLike<number>;
  /** The cluster of each row, which colours it. */
  readonly labels: ArrayLike<number>;
  /** Rows, which are ringed; coordinates are not. */
  readonly centers?: unknown;
}

export function hasDecisionGraph(result: unknown): result is PeakResult {
  const { density, delta, labels }: Partial<PeakResult> = result ?? {};
  return (
    isNumberList(density) &&
    isNumberList(delta) &&
    density.length === delta.length &&
    delta.length === labels?.length
  );
}

/** Each point's density against its distance to a denser point. Centres stand out at the top right. */
export function decisionPlot(result: PeakResult, given?: Given<typeof plotOptions>): Plot {
  const options = resolveOptions('decisionPlot', plotOptions, given);
  if (!hasDecisionGraph(result))
    throw inputError(
      'decisionPlot needs "density", "delta" and "labels" for each row, as densityPeaks gives them.',
    );
  const labels = checkLabels(result.labels, result.delta.length);
  const [densities, deltas] = [finiteInterval(result.density), finiteInterval(result.delta)];
  // An infinite value belongs at the edge of the picture, not outside it.
  const xs = Float64Array.from(result.density, (density) => Math.min(density, densities[1]));
  const ys = Float64Array.from(result.delta, (delta) => Math.min(delta, deltas[1]));
  const isShown = (row: number): boolean => Number.isFinite(xs[row]) && Number.isFinite(ys[row]);
  const centers = isNumberList(result.centers) ? Array.from(result.centers).filter(isShown) : [];
  return titledPlot(options, 'Decision graph', (room) => {
    const { shapes, rest } = legend(room, clusterSizes(labels, isShown));
    const frame = panel(
      rest,
      { name: 'density', interval: padded(densities) },
      { name: 'delta (distance to a denser point)', interval: padded([0, deltas[1]]) },
    );
    const rings = centers.flatMap((row): Shape[] => {
      const place = { kind: 'dot', x: frame.x(xs[row]), y: frame.y(ys[row]) } as const;
      return [
        { ...place, radius: 7, color: INK },
        { ...place, radius: 5.5, color: clusterColor(labels[row]) },
      ];
    });
    return [...drawMarks(frame, { xs, ys, labels }), ...rings, ...shapes];
  });
}
