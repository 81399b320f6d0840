import type { Engine } from '../../../backend/engine.ts';
import { pairHistograms } from '../../../backend/passes/pair-histograms.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { sequence } from '../../../math/order.ts';
import { Balls, eachSurroundings, type Surroundings } from './balls.ts';
import { Envelope, type EnvelopeSettings } from './envelope.ts';

export interface RipleySettings extends EnvelopeSettings {
  readonly minBall: number;
  readonly maxBall: number;
  readonly growth: number;
}

/** Rounding alone must not reject a ball. */
const MARGIN = 1 + 1e-5;
/** Most balls stop early, so longer lists are found only for those that are still growing. */
const LIST_LENGTHS = [128, 512, Infinity];

function testedSizes({ minBall, maxBall, growth }: RipleySettings, count: number): number[] {
  const largest = Math.min(maxBall, count);
  const sizes: number[] = [];
  for (let size = minBall; size < largest; size = Math.max(size + 1, Math.floor(size * growth)))
    sizes.push(size);
  return [...sizes, largest];
}

function staysBelow(histogram: Float64Array, limits: Float64Array): boolean {
  let total = 0;
  return limits.every((limit, bin) => {
    total += histogram[bin];
    return total <= limit * MARGIN;
  });
}

/** Grows each ball until Ripley's K finds its points more clumped than in any uniform sample. Points are distinct. */
export async function ripleyBalls(
  engine: Engine,
  points: PointSet,
  dims: number,
  settings: RipleySettings,
): Promise<Balls> {
  const { testedShare, steps } = settings;
  const sizes = testedSizes(settings, points.count);
  const envelope = new Envelope(dims, sizes[sizes.length - 1], settings);
  const balls = new Balls(points.count);

  async function passing(open: Surroundings[], size: number): Promise<Surroundings[]> {
    const limits = await envelope.limits(engine, size);
    const groups = open.map(({ rows, distances }) => ({
      rows: rows.subarray(0, size),
      reach: testedShare * distances[size - 1] || 1,
    }));
    const histograms = await pairHistograms(engine, points, groups, envelope.bins);
    return open.filter((_, at) => staysBelow(histograms.subarray(at * steps), limits));
  }

  let growing = sequence(points.count);
  for (const [round, length] of LIST_LENGTHS.entries()) {
    const tested = sizes.filter((size) => size <= length && size > (LIST_LENGTHS[round - 1] ?? 0));
    if (tested.length === 0) continue;
    const survivors: number[] = [];
    const testBatch = async (batch: Surroundings[]): Promise<void> => {
      let open = batch;
      const radii = new Map<Surroundings, number>();
      for (let at = 0; at < tested.length && open.length > 0; at++) {
        open = await engine.stage('test', 0.7 / tested.length, () => passing(open, tested[at]));
        for (const around of open) radii.set(around, around.distances[tested[at] - 1]);
      }
      for (const around of batch) {
        if (radii.has(around) || balls.counts[around.row] === 0) balls.grow(around, radii.get(around) ?? 0);
      }
      for (const { row } of open) survivors.push(row);
    };
    // The spare entries are for points that tie with the last one, as on a grid.
    const count = Math.min(Math.ceil(1.25 * tested[tested.length - 1]), points.count);
    await engine.stage('round', 1 / LIST_LENGTHS.length, () =>
      eachSurroundings(engine, points, growing, count, testBatch),
    );
    growing = Uint32Array.from(survivors);
  }
  return balls;
}

/** For each span, the balls whose share of the points most exceeds (radius / span)^dims. */
export async function excessBalls(
  engine: Engine,
  points: PointSet,
  dims: number,
  spans: readonly number[],
): Promise<Balls[]> {
  const { count } = points;
  const all = spans.map(() => new Balls(count));
  await eachSurroundings(engine, points, sequence(count), count, async (batch) => {
    for (const [done, around] of batch.entries()) {
      for (const [at, span] of spans.entries())
        all[at].grow(around, bestRadius(around.distances, span, dims));
      await engine.tick(done / batch.length);
    }
  });
  return all;
}

function bestRadius(distances: Float32Array, span: number, dims: number): number {
  let radius = 0;
  let most = 0;
  for (let at = 0; at < distances.length; at++) {
    const ratio = distances[at] / span;
    let expected = ratio;
    for (let power = 1; power < dims; power++) expected *= ratio;
    // Not even all the points would make up for a larger ball.
    if (1 - expected <= most) break;
    const excess = (at + 1) / distances.length - expected;
    if (excess <= most) continue;
    most = excess;
    radius = distances[at];
  }
  // A ball of no radius would catch nothing, so that of a pile of copies reaches half way to the next place.
  const isPile = radius === 0 && distances[1] === 0;
  return isPile ? (distances.find((distance) => distance > 0) ?? 0) / 2 : radius;
}
