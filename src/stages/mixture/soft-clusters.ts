// What Gaussian mixtures and fuzzy c-means have in common.

import type { Engine } from '../../backend/engine.ts';
import { type Components, type Memberships, softAssign } from '../../backend/passes/linear/soft-assign.ts';
import type { PointSet } from '../../data/point-set.ts';
import { flag, integer } from '../../define/options.ts';
import { clusterSizes, type Partition } from '../../math/labels.ts';
import { dot, rowsOf } from '../../math/matrix.ts';
import { indicesWhere, ranksOf } from '../../math/order.ts';
import { mean, range, sum } from '../../math/statistics.ts';

export interface Convergence {
  readonly iterations: number;
  readonly converged: boolean;
}

export const softOptions = {
  restarts: integer({ default: 1, min: 1, help: 'Runs from different starts; the best is kept' }),
  memberships: flag('Also gives the membership of every point in every cluster'),
};

export function weightedMean(values: Float32Array | Float64Array, weights?: Float64Array): number {
  if (!weights) return mean(values);
  const [, heaviest] = range(weights);
  const shares = weights.map((weight) => weight / heaviest);
  return dot(values, shares) / sum(shares);
}

/** The fit of least cost; the first of equals. */
export async function bestRestart<Fit>(
  engine: Engine,
  restarts: number,
  fitOnce: () => Promise<Fit>,
  costOf: (fit: Fit) => number,
): Promise<Fit> {
  const next = (): Promise<Fit> => engine.stage('restart', 1 / restarts, fitOnce);
  let best = await next();
  for (let restart = 1; restart < restarts; restart++) {
    const fit = await next();
    if (costOf(fit) < costOf(best)) best = fit;
  }
  return best;
}

export function warnIfUnsettled(engine: Engine, { iterations, converged }: Convergence): void {
  if (!converged)
    engine.warn(
      `The fit had not settled after ${iterations} iterations. Raise "maxIterations" or "tolerance".`,
    );
}

/**
 * `softAssign`, renumbered so that labels have no gaps: a component that is no point's first choice
 * goes last. `order` has the old number of each component.
 */
export async function labelSoftly(
  engine: Engine,
  points: PointSet,
  components: Components,
  keepAll: boolean,
): Promise<Memberships & Partition & { readonly order: Uint32Array }> {
  const found = await softAssign(engine, points, components, keepAll);
  const count = components.centers.length / points.dims;
  const sizes = clusterSizes({ labels: found.labels, clusterCount: count });
  const chosen = indicesWhere(count, (component) => sizes[component] > 0);
  const order = Uint32Array.from([...chosen, ...indicesWhere(count, (component) => sizes[component] === 0)]);
  if (chosen.length === count) return { ...found, clusterCount: count, order };
  const ranks = ranksOf(order);
  for (const row of found.memberships ? rowsOf(found.memberships, count) : []) {
    row.set(row.map((_, rank) => row[order[rank]]));
  }
  return { ...found, labels: found.labels.map((label) => ranks[label]), clusterCount: chosen.length, order };
}
