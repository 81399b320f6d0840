import { hostSteps, meetings } from '../../../backend/workload.ts';
import { requireRoom } from '../../../data/limits.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { restoreRows } from '../../../data/restore.ts';
import { defineModelFunction } from '../../../define/model-function.ts';
import type { LabelSink } from '../../../define/source-labels.ts';
import { defineSourceMethod, type SourceInput } from '../../../define/source-method.ts';
import { indicesWhere } from '../../../math/order.ts';
import { type EllipsoidModel, scoreByEllipsoids } from '../../../models/ellipsoids.ts';
import { drawPool } from '../../../stages/source-pool.ts';
import { checkSize, fitSdcor, type SdcorFit } from './fit.ts';
import { checkOptions, type Options, sampleSizeOf, sdcorOptions } from './options.ts';

/** Tells which columns have ever differed from the first point. */
function columnWatch({ data: first, dims }: PointSet) {
  const varies = new Uint8Array(dims);
  return {
    see({ data }: PointSet): void {
      for (let column = 0; column < dims; column++) {
        for (let at = column; at < data.length && !varies[column]; at += dims)
          varies[column] = Number(data[at] !== first[column]);
      }
    },
    varying: (): Uint32Array => indicesWhere(dims, (column) => varies[column] === 1),
  };
}

/** With `onLabels`, the scores are not kept either: memory must not grow with the source. */
async function scoreSource(
  { engine, source }: SourceInput,
  model: EllipsoidModel,
  { onLabels, onScores }: Options & { onLabels?: LabelSink },
) {
  const rowCount = onLabels ? 0 : (source.rowCount ?? 0);
  requireRoom('The labels', 4 * rowCount, 'Take them a chunk at a time with "onLabels".');
  const all = { labels: new Int32Array(rowCount), scores: new Float32Array(onScores ? 0 : rowCount) };
  await source.eachPlaced(engine, model.frame, async (placed) => {
    const { points, firstRow, chunk } = placed;
    const found = await scoreByEllipsoids(engine, model, points);
    const { labels, scores } = restoreRows(found, { labels: 'perPoint', scores: 'perPoint' }, placed);
    if (onLabels || onScores) source.hasDelivered = true;
    if (all.labels.length > 0) all.labels.set(labels, firstRow);
    if (all.scores.length > 0) all.scores.set(scores, firstRow);
    await onScores?.(scores, { firstRow });
    await onLabels?.(labels, { firstRow, chunk });
  });
  return all;
}

const method = defineSourceMethod({
  name: 'sdcor',
  summary:
    'Scores outliers by their Mahalanobis distance to clusters that are found on a sample and refined in chunks',
  citation:
    'S. A. Naghavi Nozad, M. Amir Haeri and G. Folino, "SDCOR: Scalable density-based clustering for local outlier detection in massive-scale datasets", Knowledge-Based Systems, 2021',
  options: sdcorOptions,
  workload: (points) => [meetings(points, 20, 60), hostSteps(points, 500)],
  async run(pool, options): Promise<SdcorFit> {
    const { engine, points } = pool;
    checkOptions(options);
    const watch = columnWatch(points);
    watch.see(points);
    checkSize(points.count, watch.varying().length, options);
    const fit = await fitSdcor(
      engine,
      { pool, columns: watch.varying(), eachPiece: (visit) => visit(points) },
      options,
    );
    const { scores } = restoreRows(fit, { scores: 'perPoint' }, pool);
    await options.onScores?.(scores, { firstRow: 0 });
    return { ...fit, scores: options.onScores ? new Float32Array(0) : scores };
  },
  async runOnSource(input, options): Promise<SdcorFit> {
    const { engine, source } = input;
    checkOptions(options);
    const draw = (share: number, rowCount: number) =>
      engine.stage('read', share, () =>
        drawPool(input, options, { leastRows: (dims) => sampleSizeOf(options, rowCount, dims) }),
      );
    // What a rate comes to is known only once the rows have been counted.
    let pool = await draw(0.1, options.sampleRate ? 0 : Infinity);
    const { frame, rowCount } = pool;
    const watch = columnWatch(pool.points);
    watch.see(pool.points);
    checkSize(rowCount, watch.varying().length, options);
    const { dims, count } = pool.points;
    if (count < rowCount && watch.varying().length < dims)
      await engine.stage('read', 0, () =>
        source.eachPlaced(engine, frame, ({ points }) => watch.see(points)),
      );
    if (count < sampleSizeOf(options, rowCount, dims)) pool = await draw(0, rowCount);

    const eachPiece = (visit: (points: PointSet) => Promise<void>): Promise<void> =>
      source.eachPlaced(engine, pool.frame, ({ points }) => visit(points));
    const fit = await fitSdcor(engine, { pool, columns: watch.varying(), eachPiece }, options);
    return { ...fit, ...(await engine.stage('label', 0.13, () => scoreSource(input, fit.model, options))) };
  },
});

export const sdcor = /* @__PURE__ */ Object.assign(method, {
  /** The labels and outlier scores of new points. */
  score: defineModelFunction('sdcor.score', 'ellipsoids', scoreByEllipsoids),
});
