import type { Engine } from '../../../backend/engine.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { type PointSet, pointSet, selectRows } from '../../../data/point-set.ts';
import { descendingOrder, indicesWhere, ranksOf } from '../../../math/order.ts';
import { sum } from '../../../math/statistics.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { chooseCenters, decisionGraph, labelFromCenters } from '../../../stages/peaks/centers.ts';
import { peakForest } from '../../../stages/peaks/peak-forest.ts';
import type { Peaks } from '../density-peaks/density-peaks.ts';
import { type Grid, gridFrame, type NoisyGrid } from './noisy-grid.ts';

const SMOOTHING_REACH = 3;
/** A cell takes part if its density exceeds this many standard deviations of the noise. */
const LIVE_DEVIATIONS = 3;
/** Cells that are closer than this many widths touch. */
const LEAST_PEAK_GAP = 2;

/** A Gaussian one cell wide, which adds up to 1. */
function smoothingWeights(): number[] {
  const length = 2 * SMOOTHING_REACH + 1;
  const bell = Array.from({ length }, (_, tap) => Math.exp(-((tap - SMOOTHING_REACH) ** 2) / 2));
  return bell.map((weight) => weight / sum(bell));
}

function smoothedCounts({ counts, cells, bounds }: NoisyGrid): Float64Array {
  const weights = smoothingWeights();
  const along = (values: Float64Array, stride: number): Float64Array =>
    values.map((_, cell) => {
      const step = Math.floor(cell / stride) % cells;
      const last = Math.min(SMOOTHING_REACH, cells - 1 - step);
      let total = 0;
      for (let offset = -Math.min(SMOOTHING_REACH, step); offset <= last; offset++)
        total += weights[offset + SMOOTHING_REACH] * values[cell + offset * stride];
      return total;
    });
  return bounds.reduce((values, _, axis) => along(values, cells ** axis), counts);
}

/** The standard deviation of the noise in a smoothed count. */
function smoothedNoise({ countEpsilon, bounds }: NoisyGrid): number {
  const inCount = Math.sqrt(2 * Math.exp(-countEpsilon)) / -Math.expm1(-countEpsilon);
  return inCount * sum(smoothingWeights().map((weight) => weight ** 2)) ** (bounds.length / 2);
}

/** In cell units. */
function midpoint({ bounds, cells }: Grid, cell: number): number[] {
  return bounds.map((_, axis) => (Math.floor(cell / cells ** (bounds.length - 1 - axis)) % cells) + 0.5);
}

export function callerMidpoint(grid: Grid, cell: number): number[] {
  const { shift, spread } = gridFrame(grid);
  return midpoint(grid, cell).map((steps, axis) => shift[axis] + steps * spread[axis]);
}

function allMidpoints(grid: NoisyGrid): PointSet {
  const dims = grid.bounds.length;
  const data = new Float32Array(grid.counts.length * dims);
  for (let cell = 0; cell < grid.counts.length; cell++) data.set(midpoint(grid, cell), cell * dims);
  return pointSet(data, dims);
}

/** Density peaks with the cells as its points. It sees the noisy counts and never the rows. */
export async function gridPeaks(engine: Engine, grid: NoisyGrid, k?: number): Promise<Peaks> {
  const smoothed = smoothedCounts(grid);
  const rank = ranksOf(descendingOrder(smoothed));
  const floor = LIVE_DEVIATIONS * smoothedNoise(grid);
  const live = indicesWhere(rank.length, (cell) => smoothed[cell] > floor || rank[cell] < (k ?? 1));

  const midpoints = allMidpoints(grid);
  const livePoints = selectRows(midpoints, live);
  const density = Float32Array.from(smoothed, (value) => Math.max(value, 0));
  const forest = await peakForest(
    engine,
    livePoints,
    Float64Array.from(live, (cell) => smoothed[cell]),
  );
  const liveDensity = Float32Array.from(live, (cell) => density[cell]);
  // Smoothing gives a lone peak dense flanks, which an estimate of k would take for more peaks.
  const isFlank = (at: number): boolean => forest.parent[at] >= 0 && forest.delta[at] < LEAST_PEAK_GAP;
  const centers = chooseCenters(decisionGraph(liveDensity, forest), { k })
    .filter((at) => k !== undefined || !isFlank(at))
    .map((at) => live[at]);

  // The other cells hang on the nearest live one with a delta of 0, so no later cut makes them centres.
  const parent = (await findNeighbors(engine, livePoints, 1, midpoints)).indices.map((at) => live[at]);
  const delta = new Float32Array(parent.length);
  live.forEach((cell, at) => {
    parent[cell] = forest.parent[at] < 0 ? -1 : live[forest.parent[at]];
    delta[cell] = forest.delta[at];
  });
  const labels = await labelFromCenters(engine, parent, centers);
  const clusterCount = centers.length;
  const model = exemplarModel(gridFrame(grid), midpoints, labels, clusterCount);
  return { labels, clusterCount, centers, ...decisionGraph(density, { parent, delta }), model };
}
