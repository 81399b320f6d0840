import type { Engine } from '../../../backend/engine.ts';
import { weightedMoments } from '../../../backend/passes/linear/moments.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { meansByLabel } from '../../../math/cluster-statistics.ts';
import type { Partition } from '../../../math/labels.ts';
import { symmetricEigen } from '../../../math/linear-algebra.ts';
import { rowsOf } from '../../../math/matrix.ts';
import { sum } from '../../../math/statistics.ts';
import type { Ellipsoids } from '../../../models/ellipsoids.ts';

export interface ShapeRule {
  /** No variance is below this, so that a flat cluster gives finite distances. */
  readonly leastVariance: number;
  readonly varianceShare: number;
}

/** Some points, as their count and the sum of their outer products about a centre. */
export interface Scatter {
  readonly center: Float32Array;
  readonly count: number;
  readonly products: Float64Array;
}

/** A scatter with its principal axes, the widest first. */
export interface Shape extends Scatter {
  readonly variances: Float64Array;
  readonly axes: Float64Array[];
  /** How many of the axes a distance uses. */
  readonly usedAxes: number;
  readonly logVolume: number;
  readonly singular: boolean;
}

export function shapeOf(
  { center, count, products }: Scatter,
  { leastVariance, varianceShare }: ShapeRule,
): Shape {
  const dims = center.length;
  const covariance = products.map((product) => product / Math.max(1, count - 1));
  const { values, vectors } = symmetricEigen(covariance, dims);
  const variances = values.map((value) => Math.max(value, leastVariance));
  let usedAxes = varianceShare < 1 ? 0 : dims;
  for (let missing = varianceShare * sum(variances); usedAxes < dims && missing > 0; )
    missing -= variances[usedAxes++];
  const singular = count <= dims || values[dims - 1] <= leastVariance;
  const logVolume = sum(variances.map(Math.log));
  return { center, count, products, variances, axes: rowsOf(vectors, dims), usedAxes, logVolume, singular };
}

/** The scatter of the points with each label about the given centre. */
export async function scattersAbout(
  engine: Engine,
  points: PointSet,
  labels: Int32Array,
  centers: Float32Array,
): Promise<Scatter[]> {
  const { dims } = points;
  const { weights, means, covariances } = await weightedMoments(engine, points, {
    centers,
    covariance: 'full',
    labels,
  });
  return rowsOf(covariances, dims * dims).map((covariance, label) => {
    const center = centers.slice(label * dims, (label + 1) * dims);
    const offset = Float64Array.from(center, (value, column) => means[label * dims + column] - value);
    const count = Math.round(weights[label]);
    const products = covariance.map(
      (entry, at) => count * (entry + offset[Math.floor(at / dims)] * offset[at % dims]),
    );
    return { center, count, products };
  });
}

/** The shape of each cluster about its mean. */
export async function shapesOf(
  engine: Engine,
  points: PointSet,
  partition: Partition,
  rule: ShapeRule,
): Promise<Shape[]> {
  if (partition.clusterCount === 0) return [];
  const centers = Float32Array.from(meansByLabel(points, partition));
  return (await scattersAbout(engine, points, partition.labels, centers)).map((scatter) =>
    shapeOf(scatter, rule),
  );
}

export async function shapeOfAll(engine: Engine, points: PointSet, rule: ShapeRule): Promise<Shape> {
  return (await shapesOf(engine, points, { labels: new Int32Array(points.count), clusterCount: 1 }, rule))[0];
}

export function ellipsoidsOf(shapes: readonly Shape[]): Ellipsoids {
  const dims = shapes[0].center.length;
  const width = shapes.reduce((most, { usedAxes }) => Math.max(most, usedAxes), 1);
  const centers = new Float32Array(shapes.length * dims);
  const axes = new Float64Array(shapes.length * width * dims);
  shapes.forEach((shape, index) => {
    centers.set(shape.center, index * dims);
    for (let axis = 0; axis < shape.usedAxes; axis++) {
      const deviation = Math.sqrt(shape.variances[axis]);
      axes.set(
        shape.axes[axis].map((entry) => entry / deviation),
        (index * width + axis) * dims,
      );
    }
  });
  return { centers, axes };
}
