import { requireRoom } from '../../../data/limits.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { scaled } from '../../../math/float.ts';
import { type Batch, packAxes, unitOf } from './batches.ts';

export interface MomentsRequest {
  /** A row for each component. Sums are taken about it, so the nearer it is to the mean the better. */
  readonly centers: ArrayLike<number>;
  readonly covariance: 'diagonal' | 'full';
  /**
   * A square matrix for each component: the moments are then those of axes × (point − centre). Axes
   * that whiten a component keep the digits of the directions in which it is nearly flat.
   */
  readonly axes?: ArrayLike<number>;
}

/** For each component, in f64. One with no weight keeps its centre, and has a covariance of zero. */
export interface Moments {
  readonly weights: Float64Array;
  readonly means: Float64Array;
  /** About the mean and divided by the weight: a row of variances, or a square matrix. */
  readonly covariances: Float64Array;
}

/** Takes each batch with its shares, which are in blocks with a column for each component. */
export interface Summer<Blocks> {
  add(batch: Batch<Blocks>, shares: Blocks): Promise<void> | void;
  finish(): Moments;
}

/** A request as the kernels of both backends take it. */
export interface MomentsPlan {
  readonly dims: number;
  readonly components: number;
  readonly full: boolean;
  /** Of the square that holds a component's sums of products: whole quads. Zero if there are none. */
  readonly side: number;
  /** The f64 totals of a component: sums, sums of squares, the weight, then that square. */
  readonly totalCount: number;
  readonly centers: Float32Array;
  readonly axes?: Float32Array;
  readonly unit: number;
}

export function planMoments(points: PointSet, { centers, covariance, axes }: MomentsRequest): MomentsPlan {
  const { dims } = points;
  const components = centers.length / dims;
  const full = covariance === 'full';
  const side = full ? 4 * Math.ceil(dims / 4) : 0;
  const totalCount = 2 * dims + 1 + side * side;
  requireRoom('The covariances', 8 * components * totalCount, 'Use fewer columns, or diagonal covariances.');
  const unit = unitOf(points);
  const packed = axes && packAxes(axes, dims, dims, unit);
  return { dims, components, full, side, totalCount, centers: scaled(centers, 1 / unit), axes: packed, unit };
}

/** `heaviest` is the weight that a share of 1 stands for. */
export function momentsFrom(plan: MomentsPlan, totals: Float64Array, heaviest: number): Moments {
  const { dims, components, full, side, totalCount, centers, axes } = plan;
  const unit = axes ? 1 : plan.unit;
  const weights = new Float64Array(components);
  const means = new Float64Array(components * dims);
  const covariances = new Float64Array(components * dims * (full ? dims : 1));
  for (let component = 0; component < components; component++) {
    const sums = totals.subarray(component * totalCount);
    weights[component] = sums[2 * dims] * heaviest;
    const weight = sums[2 * dims] || 1;
    const about = (product: number, row: number, column: number): number =>
      (product / weight - (sums[row] / weight) * (sums[column] / weight)) * unit * unit;
    for (let row = 0; row < dims; row++) {
      const at = component * dims + row;
      means[at] = ((axes ? 0 : centers[at]) + sums[row] / weight) * unit;
      if (!full) {
        covariances[at] = Math.max(0, about(sums[dims + row], row, row));
        continue;
      }
      for (let column = 0; column <= row; column++) {
        const entry = about(sums[2 * dims + 1 + row * side + column], row, column);
        covariances[(component * dims + column) * dims + row] = entry;
        covariances[at * dims + column] = column === row ? Math.max(0, entry) : entry;
      }
    }
  }
  return { weights, means, covariances };
}
