import type { PointSet } from '../../../data/point-set.ts';
import { scaled } from '../../../math/float.ts';
import { range } from '../../../math/statistics.ts';
import { BLOCK } from '../../tree/layout.ts';
import { type Batch, packAxes, unitOf } from './batches.ts';

/** Centres, each with its own way to measure distance: by `scales`, by `axes`, or else the Euclidean. */
export interface Components {
  readonly centers: ArrayLike<number>;
  /** A factor for each column of each component. */
  readonly scales?: ArrayLike<number>;
  /** Equally many rows for each component, of an entry for each column. */
  readonly axes?: ArrayLike<number>;
  /** Whether each component's axes are a lower triangle, which halves the work. */
  readonly triangular?: boolean;
  /** Memberships go by exp(logPeak − distance² / 2). Zeros if not given. */
  readonly logPeaks?: ArrayLike<number>;
  /** Above 1, and instead of `logPeaks`: memberships go by distance^(−2 / (fuzziness − 1)). */
  readonly fuzziness?: number;
}

/** For each point. */
export interface SoftAssignment {
  /** The component of the largest membership; the first of equals. */
  readonly labels: Int32Array;
  /** That membership. */
  readonly strengths: Float32Array;
  /** The squared distance to that component, as it measures it. */
  readonly squares: Float64Array;
  /** The logarithm of the mixture's density; with `fuzziness`, Σ membership^fuzziness × distance². */
  readonly scores: Float64Array;
}

/** The columns that the kernels write for each point, in the order of SoftAssignment. */
export const VERDICT_WORDS = 4;
/** Stands for the cost of a component with no weight. */
const LARGEST_OFFSET = 1e37;

/** Components as the kernels of both backends take them, and the assignment that is filled from their verdicts. */
export class AssignmentPlan {
  readonly dims: number;
  readonly components: number;
  /** Axes of each component; zero if there are none. */
  readonly width: number;
  readonly triangular: boolean;
  readonly fuzziness: number;
  readonly centers: Float32Array;
  /** The scales, or the packed axes. */
  readonly factors: Float32Array;
  /** Added to the squared distances. The least is zero, so that they cost few digits. */
  readonly offsets: Float32Array;
  readonly assignment: SoftAssignment;
  private readonly highestPeak: number;
  private readonly squareUnit: number;

  constructor(points: PointSet, { centers, scales, axes, triangular, logPeaks, fuzziness }: Components) {
    const { count, dims } = points;
    const unit = unitOf(points);
    this.dims = dims;
    this.components = centers.length / dims;
    this.width = axes ? axes.length / centers.length : 0;
    this.triangular = triangular ?? false;
    // The kernels divide by fuzziness − 1, which must not round to zero in f32.
    this.fuzziness = fuzziness ? Math.max(fuzziness, 1 + 2 ** -23) : 0;
    this.centers = scaled(centers, 1 / unit);
    // A fuzzy membership needs only the ratios of distances, so these may stay in the kernels' unit.
    this.squareUnit = fuzziness && !scales && !axes ? unit * unit : 1;
    if (axes) this.factors = packAxes(axes, dims, this.width, unit);
    else if (scales) this.factors = scaled(scales, unit);
    else this.factors = new Float32Array(centers.length).fill(fuzziness ? 1 : unit);
    this.highestPeak = logPeaks ? range(logPeaks)[1] : 0;
    this.offsets = Float32Array.from({ length: this.components }, (_, component) =>
      logPeaks ? Math.min(2 * (this.highestPeak - logPeaks[component]), LARGEST_OFFSET) : 0,
    );
    this.assignment = {
      labels: new Int32Array(count),
      strengths: new Float32Array(count),
      squares: new Float64Array(count),
      scores: new Float64Array(count),
    };
  }

  record({ start, count }: Batch<unknown>, verdicts: Float32Array): void {
    const { labels, strengths, squares, scores } = this.assignment;
    const { squareUnit, highestPeak } = this;
    for (let i = 0; i < count; i++) {
      const at = (i >> 3) * VERDICT_WORDS * BLOCK + (i & 7);
      labels[start + i] = verdicts[at];
      strengths[start + i] = verdicts[at + BLOCK];
      squares[start + i] = verdicts[at + 2 * BLOCK] * squareUnit;
      scores[start + i] = verdicts[at + 3 * BLOCK] * squareUnit + highestPeak;
    }
  }
}
