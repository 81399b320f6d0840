import { GEOMETRIES, type Geometry, type Metric } from '../data/metric.ts';
import type { PointShape } from '../data/point-set.ts';
import { bitsToFloat, floatToBits, LARGEST_FLOAT } from '../math/float.ts';
import { clamp } from '../math/statistics.ts';

/** Within these extents, squares of differences and their sums neither overflow nor vanish in f32. */
const SAFE_EXTENTS = [2 ** -10, 2 ** 40];
const RESCALED_EXTENT = 2 ** 40;

/** The values of FOLD in shaders/search/fold.wgsl and of CURVE in distance.wgsl. */
const FOLDS = { squares: 0, absolutes: 1, largest: 2, mixed: 3, fidelity: 4 };
const CURVES: Record<Metric, number> = {
  manhattan: 0,
  chebyshev: 0,
  euclidean: 1,
  cosine: 2,
  haversine: 3,
  halfSquared: 2,
  mixed: 0,
  fidelity: 0,
};

/** The settings by which shaders/columns/distances.wgsl turns keys into distances. */
export interface KeyScale {
  readonly curve: number;
  readonly unitPower: number;
}

/** Converts between distances in the caller's units and the f32 keys that kernels compare. */
export class Keys {
  /** Kernels see coordinates divided by this power of two, which is 1 for all but extreme data. */
  readonly unit: number;
  readonly unitPower: number;
  readonly fold: number;
  readonly curve: number;
  private readonly geometry: Geometry;

  /** For pairs of a point of `points` and one of `others`. */
  constructor(points: PointShape, others = points) {
    const extent = Math.max(points.extent, others.extent);
    const safe =
      points.metric !== 'euclidean' ||
      extent === 0 ||
      (extent >= SAFE_EXTENTS[0] && extent <= SAFE_EXTENTS[1]);
    this.unitPower = safe ? 0 : Math.ceil(Math.log2(extent / RESCALED_EXTENT));
    this.unit = 2 ** this.unitPower;
    this.geometry = GEOMETRIES[points.metric];
    this.fold = FOLDS[this.geometry.fold];
    this.curve = CURVES[points.metric];
  }

  get scale(): KeyScale {
    return { curve: this.curve, unitPower: this.unitPower };
  }

  toDistance(key: number): number {
    // Called for every neighbour, so the usual case is written out where it can be inlined.
    return (this.curve === CURVES.euclidean ? Math.sqrt(key) : this.geometry.toDistance(key)) * this.unit;
  }

  toKey(distance: number): number {
    return this.geometry.toKey(distance / this.unit);
  }

  /** A radius in the kernels' unit, and within the range where WGSL's division is accurate. */
  divisor(radius: number): number {
    return clamp(radius / this.unit, 2 ** -120, 2 ** 120);
  }

  /**
   * The least key that is outside the radius. A pair is inside exactly when the f32 distance that is
   * reported for it is below the f32 radius, or with `inclusive` not above it.
   */
  limit(radius: number, inclusive: boolean): number {
    const lastInside = floatToBits(Math.min(radius, LARGEST_FLOAT)) - (inclusive ? 0 : 1);
    // Copies of a point are within any radius above zero, even one that rounds to zero.
    if (lastInside < 0) return radius > 0 ? 2 ** -126 : 0;
    const boundary = this.toKey((bitsToFloat(lastInside) + bitsToFloat(lastInside + 1)) / 2);
    if (!(boundary < LARGEST_FLOAT)) return LARGEST_FLOAT;
    const bits = floatToBits(boundary);
    // Not a denormal, which a device may read as zero.
    return Math.max(2 ** -126, bitsToFloat(bitsToFloat(bits) < boundary ? bits + 1 : bits));
  }
}
