import type { Engine } from '../../backend/engine.ts';
import type { DecisionGraphAxes } from '../../backend/passes/matrix-peaks.ts';
import { descendingOrder } from '../../math/order.ts';
import { range } from '../../math/statistics.ts';
import type { Dissimilarity } from './dissimilarity.ts';

export const USUAL_TRIES = 8;

export interface SearchOptions {
  readonly k?: number;
  /** Both as shares of the diameter; searched if not given. */
  readonly bandwidth?: number;
  readonly relativeRadius?: number;
  readonly densityPower?: number;
  readonly restarts?: number;
}

/** One pair of a bandwidth and a radius. */
export interface Cell {
  readonly bandwidth: number;
  readonly radius: number;
  readonly decisionGraph: DecisionGraphAxes;
  /** The radius of the Gaussian sums, in the points' units. */
  readonly kernelRadius: number;
  /** For the cell's own decision graph, or for that of other points against the same sample. */
  scoresOf(decisionGraph: DecisionGraphAxes): PeakScores;
}

export interface PeakScores {
  /** As a share of the highest, raised to `densityPower`. */
  readonly density: Float64Array;
  /** Delta as a share of the radius, and at most 1. */
  readonly distinctiveness: Float64Array;
  /** How good a peak each point is, from 0 to 1. */
  readonly score: Float64Array;
  /** How likely an outlier each point is, from 0 to 1. */
  readonly outlierScore: Float64Array;
}

export interface PeakSearch {
  readonly k: number;
  /** The cell in which the k-th score stands highest above the next. */
  readonly cell: Cell;
  /** For 1, 2, … clusters, the widest such gap in any cell. */
  readonly gaps: Float64Array;
  /** Different sets of rows, that cell's first. They are short of k if there are no more places. */
  readonly seedSets: Uint32Array[];
}

const BANDWIDTHS = Array.from({ length: 12 }, (_, step) => 0.16 * 2 ** (-step / 2));
const RADIUS_FACTORS = [2, 3, 4, 6];
const WIDEST_RADIUS = 0.5;
/** The estimate of k leaves this many points for each cluster. */
const LEAST_POINTS_EACH = 4;

function radiiFor(bandwidth: number): number[] {
  const radii = RADIUS_FACTORS.map((factor) => factor * bandwidth).filter(
    (radius) => radius <= WIDEST_RADIUS,
  );
  return radii.length > 0 ? radii : [WIDEST_RADIUS];
}

function scorer(highest: number, reach: number, power: number): Cell['scoresOf'] {
  return (decisionGraph) => {
    const density = new Float64Array(decisionGraph.density).map(
      (value) => Math.min(1, value / highest) ** power,
    );
    const distinctiveness = new Float64Array(decisionGraph.delta).map((delta) => Math.min(1, delta / reach));
    const closenessTo = (ideal: number): Float64Array =>
      density.map((value, row) => (1 - (ideal - value) ** 2 / 2 - (1 - distinctiveness[row]) ** 2 / 2) ** 2);
    return { density, distinctiveness, score: closenessTo(1), outlierScore: closenessTo(0) };
  };
}

async function gridOf(dissimilarity: Dissimilarity, options: SearchOptions): Promise<Cell[]> {
  const diameter = dissimilarity.diameter || 1;
  const bandwidths = options.bandwidth ? [options.bandwidth] : BANDWIDTHS;
  const kernelRadii = bandwidths.map((bandwidth) => Math.SQRT2 * bandwidth * diameter);
  return (await dissimilarity.decisionGraphs(kernelRadii)).flatMap((decisionGraph, at) =>
    (options.relativeRadius ? [options.relativeRadius] : radiiFor(bandwidths[at])).map((radius) => ({
      bandwidth: bandwidths[at],
      radius,
      decisionGraph,
      kernelRadius: kernelRadii[at],
      scoresOf: scorer(range(decisionGraph.density)[1], radius * diameter, options.densityPower ?? 1),
    })),
  );
}

/** The `most` best peaks, and how far each one's score lies above the next. A later copy of a point is none. */
function rankPeaks(cell: Cell, most: number) {
  const { score } = cell.scoresOf(cell.decisionGraph);
  const peaks = descendingOrder(score).filter((row) => cell.decisionGraph.delta[row] > 0);
  const scoreAt = (place: number): number => (place < peaks.length ? score[peaks[place]] : 0);
  const gaps = new Float64Array(most).map((_, place) => scoreAt(place) - scoreAt(place + 1));
  return { cell, peaks: peaks.slice(0, most), gaps };
}

/** The weight keeps the wide kernels, which see few peaks, from always winning. */
function likeliestCount(gaps: Float64Array): number {
  const evidence = gaps.map((gap, place) => gap * Math.sqrt(Math.log(place + 1)));
  return evidence.indexOf(range(evidence)[1]) + 1;
}

/** Li, Qiao and Zhang's search for local density peaks, over a grid of bandwidths and radii. */
export async function searchPeaks(
  engine: Engine,
  dissimilarity: Dissimilarity,
  options: SearchOptions,
): Promise<PeakSearch> {
  const cells = await engine.stage(
    'densities',
    0.85,
    () => gridOf(dissimilarity, options),
    2 * BANDWIDTHS.length + 1,
  );
  const count = cells[0].decisionGraph.density.length;
  const most = Math.max(2, Math.floor(count / LEAST_POINTS_EACH), options.k ?? 0);
  const ranked: ReturnType<typeof rankPeaks>[] = [];
  for (const cell of cells) {
    ranked.push(rankPeaks(cell, most));
    await engine.tick(0);
  }
  const gaps = new Float64Array(most).map((_, place) => range(ranked.map((each) => each.gaps[place]))[1]);
  const k = options.k ?? (count < 3 ? 1 : likeliestCount(gaps));
  ranked.sort((a, b) => b.gaps[k - 1] - a.gaps[k - 1]);
  const seedSets = new Map<string, Uint32Array>();
  for (const { peaks } of ranked) {
    const key = peaks.slice(0, k).sort().join();
    if (!seedSets.has(key)) seedSets.set(key, peaks.slice(0, k));
  }
  return {
    k,
    cell: ranked[0].cell,
    gaps,
    seedSets: [...seedSets.values()].slice(0, options.restarts ?? USUAL_TRIES),
  };
}
