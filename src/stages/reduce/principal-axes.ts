import type { Engine } from '../../backend/engine.ts';
import { weightedMoments } from '../../backend/passes/linear/moments.ts';
import { project } from '../../backend/passes/linear/project.ts';
import { MassifError } from '../../data/errors.ts';
import { type PointSet, pointSet } from '../../data/point-set.ts';
import { leadingEigen } from '../../math/leading-eigen.ts';
import { dot, type Eigenpairs, fixSign, rowsOf, transpose } from '../../math/matrix.ts';
import { Random } from '../../math/random.ts';
import { sum } from '../../math/statistics.ts';

export interface PrincipalAxes {
  readonly mean: Float64Array;
  /** A row for each axis: orthonormal, each with its entry of largest magnitude positive. */
  readonly axes: Float64Array;
  /** Along each axis, falling; divided by the total weight, not by one less. */
  readonly variances: Float64Array;
  readonly totalVariance: number;
}

/** The eigenproblem takes about a minute at this size, and grows with its cube. */
const LARGEST_SIDE = 4096;

/** The eigenpairs of the covariance of the columns. */
async function fromColumns(
  engine: Engine,
  points: PointSet,
  count: number,
  mean: Float64Array,
  weights?: Float64Array,
): Promise<Eigenpairs> {
  const { covariances } = await engine.stage('covariance', 0.6, () =>
    weightedMoments(engine, points, { centers: mean, covariance: 'full', weights }),
  );
  return engine.stage('eigenvectors', 0.3, () =>
    leadingEigen(covariances, points.dims, count, (done) => engine.tick(done)),
  );
}

/** Makes the rows orthonormal, in order. One that the earlier rows already span is drawn anew. */
function orthonormalize(rows: Float64Array[]): void {
  const random = new Random(0);
  for (let rank = 0; rank < rows.length; ) {
    const row = rows[rank];
    const before = Math.sqrt(dot(row, row));
    for (const earlier of rows.slice(0, rank)) {
      const along = dot(row, earlier);
      for (let i = 0; i < row.length; i++) row[i] -= along * earlier[i];
    }
    const length = Math.sqrt(dot(row, row));
    const spanned = length <= 1e-4 * before;
    for (let i = 0; i < row.length; i++) row[i] = spanned ? random.normal() : row[i] / length;
    if (!spanned) fixSign(rows[rank++]);
  }
}

/** The same from the products of the rows, which is the smaller problem when there are more columns. */
async function fromRows(
  engine: Engine,
  points: PointSet,
  count: number,
  mean: Float64Array,
  weights?: Float64Array,
): Promise<Eigenpairs> {
  const { dims, count: size } = points;
  const total = weights ? sum(weights) : size;
  const data = new Float32Array(points.data.length);
  for (let row = 0; row < size; row++) {
    const root = Math.sqrt((weights?.[row] ?? 1) / total);
    for (let i = 0; i < dims; i++) data[i * size + row] = (points.data[row * dims + i] - mean[i]) * root;
  }
  const turned = pointSet(data, size);
  const { means, covariances } = await engine.stage('covariance', 0.5, () =>
    weightedMoments(engine, turned, { centers: new Float32Array(size), covariance: 'full' }),
  );
  const products = covariances.map(
    (entry, at) => dims * (entry + means[Math.floor(at / size)] * means[at % size]),
  );
  const mixes = await engine.stage('eigenvectors', 0.3, () =>
    leadingEigen(products, size, count, (done) => engine.tick(done)),
  );
  const vectors = transpose(await project(engine, turned, mixes.vectors), count);
  orthonormalize(rowsOf(vectors, dims));
  return { values: mixes.values, vectors };
}

/** The `count` directions of greatest variance. There are at most as many as rows, and as columns. */
export async function principalAxes(
  engine: Engine,
  points: PointSet,
  count: number,
  weights?: Float64Array,
): Promise<PrincipalAxes> {
  const { dims } = points;
  if (Math.min(dims, points.count) > LARGEST_SIDE) {
    const problem = `Principal axes need at most ${LARGEST_SIDE} rows or at most ${LARGEST_SIDE} columns`;
    throw new MassifError(
      'TOO_LARGE',
      `${problem}, not ${points.count} and ${dims}. Use randomProjection first.`,
    );
  }
  const about = (centers: ArrayLike<number>) =>
    weightedMoments(engine, points, { centers, covariance: 'diagonal', weights });
  // Twice, since sums about a rough mean keep more digits.
  const { means: mean, covariances } = await engine.stage(
    'mean',
    0.05,
    async () => about((await about(points.data.subarray(0, dims))).means),
    2,
  );
  const { values, vectors } = await (dims > points.count ? fromRows : fromColumns)(
    engine,
    points,
    count,
    mean,
    weights,
  );
  return {
    mean,
    axes: vectors,
    variances: values.map((value) => Math.max(0, value)),
    totalVariance: sum(covariances),
  };
}
