import type { Engine } from '../../../backend/engine.ts';
import { joinRows } from '../../../data/pieces.ts';
import { type PointSet, pointSet, selectRows } from '../../../data/point-set.ts';
import { indicesWhere } from '../../../math/order.ts';
import type { Random } from '../../../math/random.ts';
import { sum } from '../../../math/statistics.ts';
import { nearestEllipsoids } from '../../../models/ellipsoids.ts';
import { ellipsoidsOf, type Shape, type ShapeRule, shapeOfAll } from './shape.ts';

interface MergeRule extends ShapeRule {
  readonly sampleRate: number;
  readonly shapeDeviations: number;
  readonly random: Random;
}

/** Points from a shape's Gaussian, as many as a sample would have had of its own. */
function regenerate({ center, count, axes, variances }: Shape, { sampleRate, random }: MergeRule): PointSet {
  const dims = center.length;
  const data = new Float32Array(Math.max(dims + 1, Math.ceil(sampleRate * count)) * dims);
  for (let at = 0; at < data.length; at += dims) {
    const point = Float64Array.from(center);
    axes.forEach((axis, rank) => {
      const step = random.normal() * Math.sqrt(variances[rank]);
      for (let column = 0; column < dims; column++) point[column] += step * axis[column];
    });
    data.set(point, at);
  }
  return pointSet(data, dims);
}

/** One shape for the miniclusters of an owner, without the strays that would widen it. */
export async function mergeShapes(engine: Engine, parts: readonly Shape[], rule: MergeRule): Promise<Shape> {
  if (parts.length === 1) return parts[0];
  const pool = joinRows(parts.map((part) => regenerate(part, rule)));
  const whole = await shapeOfAll(engine, pool, { ...rule, varianceShare: 1 });
  const { scores } = await nearestEllipsoids(engine, ellipsoidsOf([whole]), pool);
  const core = indicesWhere(pool.count, (row) => scores[row] <= rule.shapeDeviations * Math.sqrt(pool.dims));
  const shape = await shapeOfAll(engine, core.length > pool.dims ? selectRows(pool, core) : pool, rule);
  const total = sum(parts.map(({ count }) => count));
  const center = shape.center.map(
    (_, column) => sum(parts.map((part) => part.count * part.center[column])) / total,
  );
  return { ...shape, center };
}
