import type { Engine } from '../../../backend/engine.ts';
import { addPairs, type PairBins } from '../../../math/pair-histogram.ts';
import { Random } from '../../../math/random.ts';

export interface EnvelopeSettings {
  readonly simulations: number;
  readonly testedShare: number;
  readonly steps: number;
  readonly seed: number;
}

const WEIGHT_CELLS = 1024;
/** Sums of these still fit an f32. */
const LARGEST_WEIGHT = 1e30;
const SIMPSON_STEPS = 64;

/** Proportional to the volume of the unit ball beyond a plane at `height`: ∫ cos^dims, by Simpson's rule. */
function capVolume(height: number, dims: number): number {
  const start = Math.asin(height);
  // The integrand is below exp(−dims × angle² / 2), so in many columns it ends early.
  const step = Math.min(Math.PI / 2 - start, 8 / Math.sqrt(dims)) / SIMPSON_STEPS;
  let total = 0;
  for (let at = 0; at <= SIMPSON_STEPS; at++) {
    const factor = at % SIMPSON_STEPS === 0 ? 1 : 2 + 2 * (at % 2);
    total += factor * Math.abs(Math.cos(start + at * step)) ** dims;
  }
  return total * step;
}

/** Ripley's translation correction for distances up to `testedShare`: a ball's volume over its overlap with a shifted copy. */
export function edgeWeights(dims: number, testedShare: number): Float32Array {
  const half = capVolume(0, dims);
  return new Float32Array(WEIGHT_CELLS).map((_, cell) =>
    Math.min(half / capVolume((testedShare * (cell + 0.5)) / WEIGHT_CELLS / 2, dims), LARGEST_WEIGHT),
  );
}

/** The most that Ripley's K reaches in uniform samples of a ball. Made on the host, so that backends share it. */
export class Envelope {
  readonly bins: PairBins;
  private readonly dims: number;
  private readonly radius: number;
  private readonly samples: { random: Random; coordinates: Float32Array; sums: Float64Array }[];
  private readonly known = new Map<number, Float64Array>();
  private drawn = 0;

  constructor(
    dims: number,
    largestSize: number,
    { simulations, testedShare, steps, seed }: EnvelopeSettings,
  ) {
    this.bins = { binCount: steps, weights: edgeWeights(dims, testedShare) };
    this.dims = dims;
    this.radius = 1 / testedShare;
    this.samples = Array.from({ length: simulations }, (_, simulation) => ({
      random: new Random(seed, simulation),
      coordinates: new Float32Array(largestSize * dims),
      sums: new Float64Array(steps),
    }));
  }

  /** For `size` points, at each tested distance. The samples grow on demand, so new sizes must come in rising order. */
  async limits(engine: Engine, size: number): Promise<Float64Array> {
    const known = this.known.get(size);
    if (known) return known;
    const { dims, bins, drawn } = this;
    const limits = new Float64Array(bins.binCount);
    for (const { random, coordinates, sums } of this.samples) {
      for (let point = drawn; point < size; point++) coordinates.set(this.draw(random), point * dims);
      addPairs(coordinates, dims, drawn, size, bins, sums);
      for (let bin = 0, total = 0; bin < sums.length; bin++) {
        total += sums[bin];
        limits[bin] = Math.max(limits[bin], total);
      }
      await engine.tick(0);
    }
    this.drawn = size;
    this.known.set(size, limits);
    return limits;
  }

  private draw(random: Random): Float64Array {
    const direction = new Float64Array(this.dims).map(() => random.normal());
    const length = Math.sqrt(direction.reduce((total, value) => total + value * value, 0));
    const factor = (this.radius * random.uniform() ** (1 / this.dims)) / length;
    return direction.map((value) => value * factor);
  }
}
