import source from '../../../shaders/place-points.wgsl?kernels';
import { type Frame, fitOrigin, originSample } from '../../data/frame.ts';
import { MAX_MAGNITUDE, MIN_MAGNITUDE } from '../../data/limits.ts';
import { type Preparation, type Prepared, readWeights, skipWarnings } from '../../data/prepare.ts';
import type { DevicePoints } from '../../data/rows.ts';
import { bitsToFloat } from '../../math/float.ts';
import { indicesWhere, sequence } from '../../math/order.ts';
import type { Column } from '../columns/column.ts';
import { asBytes, reduce, unpackBytes } from '../columns/fold.ts';
import { gather } from '../columns/move.ts';
import type { AnyPoints } from '../columns/points.ts';
import { readColumn, readColumns } from '../columns/read.ts';
import { defineSteps } from '../columns/step.ts';
import { type Engine, tidied } from '../engine.ts';
import { blameBuffer } from '../gpu/callers-buffers.ts';
import { takePoints } from './callers-buffers.ts';

const { flagFinite, findExtremes, placePoints } = defineSteps(source);

export type Placed = Omit<Prepared, 'points'> & { readonly points: AnyPoints };

const RUN = 64;

function fromSortable(word: number): number {
  return bitsToFloat(word >>> 31 ? word - 2 ** 31 : ~word);
}

async function place(
  engine: Engine,
  points: Column,
  { metric, shift, spread, origin }: Frame,
  squares = false,
) {
  const { count, width: dims } = points;
  const frame = engine.upload(
    Float32Array.from(Array.from(shift).flatMap((by, i) => [by, 1 / spread[i], origin[i]])),
  );
  const found = {
    placed: engine.reserve(Float32Array, count, dims),
    isZero: engine.reserve(Uint32Array, count),
  };
  await placePoints(
    engine,
    count,
    { points, frame, ...found, dims, squares, isCosine: metric === 'cosine' },
    8 * dims,
  );
  return found;
}

/** From a frame that maps each column to 0 … 1, the one that gives z-scores. */
async function toZScores(engine: Engine, points: Column, unit: Frame): Promise<Frame> {
  const meansIn = tidied(async (scope, frame: Frame, squares: boolean) => {
    const { placed } = await place(scope, points, { ...frame, metric: 'euclidean' }, squares);
    return Float64Array.from(
      await readColumn(scope, await reduce(scope, placed, 'sum')),
      (sum) => sum / points.count,
    );
  });
  const means = await meansIn(engine, unit, false);
  const variances = await meansIn(engine, { ...unit, origin: means }, true);
  const shift = unit.shift.map((low, i) => low + means[i] * unit.spread[i]);
  return { ...unit, shift, spread: unit.spread.map((range, i) => range * Math.sqrt(variances[i]) || 1) };
}

/**
 * As `prepare`, for points that stay on the device: only their extremes and a sample come to the host.
 * Undefined if there is something wrong with them, which `prepare` can name, or they need 64 bits.
 */
export const placeOnDevice = tidied(
  async (
    engine,
    given: DevicePoints,
    options: Preparation,
    givenFrame?: Frame,
  ): Promise<Placed | undefined> => {
    const { count: rowCount, dims } = given;
    const { scale = 'none', invalid, weights } = options;
    const metric = givenFrame?.metric ?? options.metric ?? 'euclidean';
    if (metric === 'haversine' || (givenFrame && givenFrame.origin.length !== dims)) return undefined;
    let column = engine.reserve(Float32Array, rowCount, dims);
    await takePoints(engine, given, column);

    const flags = engine.reserve(Uint32Array, rowCount);
    const extremes = engine.reserve(Uint32Array, Math.ceil(rowCount / RUN), 2 * dims + 1);
    const values = { runs: column, isFinite: flags, flags, extremes, dims, count: rowCount };
    await flagFinite(engine, rowCount, { ...values, runLength: 1 }, dims);
    await findExtremes(engine, extremes.count, { ...values, runLength: RUN }, 2 * RUN * dims);
    const sampleOf = (rows: Uint32Array) => gather(engine, column, engine.upload(originSample(rows)));
    let kept = sequence(rowCount);
    let { ends, sample } = await readColumns(engine, {
      ends: await reduce(engine, extremes, 'greatest'),
      sample: await sampleOf(kept),
    }).catch(blameBuffer('buffer'));
    if (ends[2 * dims] === 1) {
      if (invalid !== 'skip') return undefined;
      const finite = unpackBytes(await readColumn(engine, await asBytes(engine, flags)), rowCount);
      kept = indicesWhere(rowCount, (row) => finite[row] === 1);
      if (kept.length === 0) return undefined;
      sample = await readColumn(engine, await sampleOf(kept));
      column = await gather(engine, column, engine.upload(kept));
    }

    const zeros = new Float64Array(dims);
    const high = zeros.map((_, i) => fromSortable(ends[2 * i]));
    const low = zeros.map((_, i) => fromSortable(~ends[2 * i + 1] >>> 0));
    const ranges = high.map((value, i) => value - low[i] || 1);
    if (!ranges.every((range, i) => range + Math.abs(low[i]) < MAX_MAGNITUDE && range > MIN_MAGNITUDE))
      return undefined;
    let frame = givenFrame ?? { metric, shift: zeros, spread: zeros.map(() => 1), origin: zeros.slice() };
    if (!givenFrame && scale !== 'none') frame = { ...frame, shift: low, spread: ranges };
    if (!givenFrame && scale === 'zscore') frame = await toZScores(engine, column, frame);
    if (!givenFrame && metric !== 'cosine')
      frame = { ...frame, origin: fitOrigin(frame, { data: sample, dims, count: sample.length / dims }) };

    const { placed, isZero } = await place(engine, column, frame);
    if (metric === 'cosine' && (await readColumn(engine, await reduce(engine, isZero, 'greatest')))[0])
      return undefined;
    const { shift, spread, origin } = frame;
    const reach = (value: number, i: number): number => Math.abs((value - shift[i]) / spread[i] - origin[i]);
    const extent =
      metric === 'cosine'
        ? 2
        : low.reduce((most, value, i) => Math.max(most, reach(value, i), reach(high[i], i)), 0);
    return {
      points: { count: kept.length, dims, metric, extent, column: placed },
      frame,
      kept,
      rowCount,
      weights: weights && readWeights(kept, rowCount, weights),
      warnings: skipWarnings(kept.length, rowCount),
    };
  },
);
