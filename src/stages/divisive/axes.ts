import type { Engine } from '../../backend/engine.ts';
import { weightedMoments } from '../../backend/passes/linear/moments.ts';
import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import { pointSet } from '../../data/point-set.ts';
import { symmetricEigen } from '../../math/linear-algebra.ts';
import { dot, type Eigenpairs, fixSign, rowsOf } from '../../math/matrix.ts';
import { Random } from '../../math/random.ts';
import { across, norm, normalized, plus, times, transform } from '../../math/vector.ts';
import { type Leaf, ownRows } from './leaf.ts';
import { type Search, sumsAlong } from './survey.ts';

/** Up to this many columns, a covariance costs less than the products that would take its place. */
const COVARIANCE_DIMS = 100;
/** The leaves that share a pass for their covariances, which spends a little on every pair of point and leaf. */
const PACK = { leaves: 32, points: 2 ** 16 };
const LANCZOS = { steps: 64, stepsBetweenChecks: 8, tolerance: 1e-5 };

/** The covariance of each leaf in its own coordinates, divided by one less than its count. */
export async function leafCovariances(engine: Engine, leaves: readonly Leaf[]): Promise<Float64Array[]> {
  const found: Float64Array[] = [];
  while (found.length < leaves.length) {
    const pack: Leaf[] = [];
    let count = 0;
    for (const leaf of leaves.slice(found.length, found.length + PACK.leaves)) {
      if (count > 0 && count + leaf.rows.length > PACK.points) break;
      pack.push(leaf);
      count += leaf.rows.length;
    }
    const { dims } = pack[0].points;
    const data = new Float32Array(count * dims);
    const labels = new Int32Array(count);
    for (let index = 0, start = 0; index < pack.length; start += pack[index++].rows.length) {
      data.set(ownRows(pack[index]), start * dims);
      labels.fill(index, start, start + pack[index].rows.length);
    }
    const request = { centers: new Float32Array(pack.length * dims), covariance: 'full', labels } as const;
    const { covariances, weights } = await weightedMoments(engine, pointSet(data, dims), request);
    for (const [index, matrix] of rowsOf(covariances, dims * dims).entries())
      found.push(times(matrix, weights[index] / (weights[index] - 1)));
  }
  return found;
}

/** The same, or none if there are so many columns that the functions below do better without. */
export async function affordableCovariances(
  engine: Engine,
  leaves: readonly Leaf[],
): Promise<(Float64Array | undefined)[]> {
  return leaves.some(({ points }) => points.dims > COVARIANCE_DIMS) ? [] : leafCovariances(engine, leaves);
}

export function* covarianceTimes(
  group: Group,
  covariance: Float64Array | undefined,
  vector: Float64Array,
): Search<Float64Array> {
  if (covariance) return transform(covariance, vector);
  const { columns } = yield* sumsAlong(group, vector, { kind: 'step', at: 0, below: 0, above: 0, slope: 1 });
  return times(columns, 1 / (group.count - 1));
}

function tridiagonalEigen(diagonal: readonly number[], offDiagonal: readonly number[]): Eigenpairs {
  const size = diagonal.length;
  const matrix = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    matrix[row * size + row] = diagonal[row];
    if (row > 0) matrix[row * size + row - 1] = offDiagonal[row - 1];
  }
  return symmetricEigen(matrix, size);
}

export interface Axis {
  readonly direction: Float64Array;
  readonly variance: number;
}

/** Lanczos's iteration, with one product of the covariance a step. */
function* iteratedAxes(group: Group, count: number): Search<Axis[]> {
  const random = new Random(0);
  const start = Float64Array.from({ length: group.dims }, () => random.normal());
  // One product first, so that constant columns get no weight.
  const basis = [normalized(yield* covarianceTimes(group, undefined, start))];
  const diagonal: number[] = [];
  const offDiagonal: number[] = [];
  for (let size = 1; ; size++) {
    const image = yield* covarianceTimes(group, undefined, basis[size - 1]);
    diagonal.push(dot(image, basis[size - 1]));
    const rest = basis.reduce(across, basis.reduce(across, image));
    const length = norm(rest);
    const exhausted = size === LANCZOS.steps || length <= LANCZOS.tolerance * diagonal[0];
    if (exhausted || size % LANCZOS.stepsBetweenChecks === 0) {
      const { values, vectors } = tridiagonalEigen(diagonal, offDiagonal);
      const mixes = rowsOf(vectors, size).slice(0, count);
      if (
        exhausted ||
        mixes.every((mix) => length * Math.abs(mix[size - 1]) <= LANCZOS.tolerance * values[0])
      ) {
        return mixes.map((mix, rank) => {
          const direction = basis.reduce((sum, vector, at) => plus(sum, mix[at], vector), times(start, 0));
          fixSign(direction);
          return { direction, variance: values[rank] };
        });
      }
    }
    offDiagonal.push(length);
    basis.push(normalized(rest));
  }
}

/** Up to `count` directions of greatest variance, each with its entry of largest magnitude positive. */
export function* leadingAxes(
  group: Group,
  covariance: Float64Array | undefined,
  count: number,
): Search<Axis[]> {
  if (!covariance) return yield* iteratedAxes(group, count);
  const { values, vectors } = symmetricEigen(covariance, group.dims);
  return rowsOf(vectors, group.dims)
    .slice(0, count)
    .map((direction, rank) => ({ direction: direction.slice(), variance: values[rank] }));
}
