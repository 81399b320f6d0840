import type { Engine } from '../../../backend/engine.ts';
import { clamp } from '../../../math/statistics.ts';
import { criticalDepth, type NullModel, simulateDips } from './dip-simulation.ts';
import { DIP_TABLE } from './dip-table.ts';

/** Few points often have a single peak, which would make any dip at all significant. */
const LEAST_THRESHOLD = 0.02;
/** Beyond the table, the threshold rises by this, divided by the dimension, for ten times the points. */
const RISE_PER_DECADE = 0.15;
const MOST_REMEMBERED = 64;

const simulated = new Map<string, Float64Array>();

/** The broken line through the knots, level beyond its ends. */
function interpolate(knots: readonly number[], values: readonly number[], at: number): number {
  const upper = Math.max(1, knots.findLastIndex((knot) => knot < at) + 1);
  if (upper === knots.length) return values[upper - 1];
  const share = clamp((at - knots[upper - 1]) / (knots[upper] - knots[upper - 1]), 0, 1);
  return values[upper - 1] + share * (values[upper] - values[upper - 1]);
}

function lookUp({ pointCount, dims }: NullModel): number {
  const logSizes = DIP_TABLE.sizes.map(Math.log);
  const atSize = DIP_TABLE.depths.map((row) => interpolate(logSizes, row, Math.log(pointCount)));
  return interpolate(DIP_TABLE.dims, atSize, dims);
}

async function simulate(engine: Engine, model: NullModel, significance: number): Promise<number> {
  if (significance * model.simulations < 1) {
    const advice = `Raise "simulations" to at least ${Math.ceil(1 / significance)}`;
    engine.warn(`${model.simulations} simulations cannot show a significance of ${significance}. ${advice}.`);
  }
  const key = JSON.stringify([engine.backend, model]);
  const deepest = simulated.get(key) ?? (await simulateDips(engine, model));
  if (simulated.size >= MOST_REMEMBERED) simulated.clear();
  simulated.set(key, deepest);
  return criticalDepth(deepest, significance);
}

/** The depth of dip that uniform points exceed with probability `significance`. */
export async function dipThreshold(engine: Engine, model: NullModel, significance: number): Promise<number> {
  const { pointCount, dims, neighbors } = model;
  if (pointCount <= neighbors + 1) return LEAST_THRESHOLD;
  const mostPoints = Math.max(...DIP_TABLE.sizes, 100 * neighbors);
  const within = {
    ...model,
    pointCount: Math.min(pointCount, mostPoints),
    dims: Math.min(dims, Math.max(...DIP_TABLE.dims)),
  };
  const isTabled = neighbors === DIP_TABLE.neighbors && significance === DIP_TABLE.significance;
  const depth = isTabled ? lookUp(within) : await simulate(engine, within, significance);
  const rise = (RISE_PER_DECADE / dims) * Math.log10(pointCount / within.pointCount);
  return Math.max(depth, LEAST_THRESHOLD) + rise;
}
