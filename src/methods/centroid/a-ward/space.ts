import type { Engine } from '../../../backend/engine.ts';
import {
  type MinkowskiCenters,
  minkowskiAssign,
  minkowskiAssignOnHost,
  POWER_PRODUCTS,
} from '../../../backend/passes/minkowski/assign.ts';
import {
  type CenterFit,
  minkowskiCenters,
  minkowskiCentersOnHost,
} from '../../../backend/passes/minkowski/centers.ts';
import { staysOnHost } from '../../../backend/tuning.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { indicesWhere } from '../../../math/order.ts';
import { range, sum } from '../../../math/statistics.ts';

/** A pass of fewer multiply-adds than this takes less time than a round trip to a device. */
const HOST_PRODUCTS = 2 ** 22;

export interface Exponents {
  /** The exponent of the distance. */
  readonly p: number;
  /** The exponent of the weights. Without it, all columns weigh the same. */
  readonly beta?: number;
}

/** A centre, and the weight that it gives each column. */
export interface Prototype {
  readonly center: Float64Array;
  readonly weights: Float64Array;
}

export interface Group {
  readonly rows: Uint32Array;
  readonly center: Float64Array;
  /** For each column, Σ |value − centre|^p. */
  readonly dispersions: Float64Array;
}

/** Keeps the logarithm of a dispersion of zero finite. */
const LEAST_GUARD = 1e-20;

/** For p = 2 a centre is a mean, which takes one sweep and no search. */
function meansAndSquares({ data, dims }: PointSet, members: readonly Uint32Array[]): CenterFit {
  const centers = new Float64Array(members.length * dims);
  const dispersions = new Float64Array(centers.length);
  members.forEach((rows, cluster) => {
    const start = cluster * dims;
    for (let i = 0; i < rows.length; i++) {
      for (let column = 0; column < dims; column++) centers[start + column] += data[rows[i] * dims + column];
    }
    for (let column = 0; column < dims; column++) centers[start + column] /= rows.length;
    for (let i = 0; i < rows.length; i++) {
      for (let column = 0; column < dims; column++) {
        const gap = data[rows[i] * dims + column] - centers[start + column];
        dispersions[start + column] += gap * gap;
      }
    }
  });
  return { centers, dispersions };
}

/** The points under the weighted Minkowski distance, Σ (V × weight)^β × |gap|^p over V columns. */
export class WeightedSpace {
  readonly engine: Engine;
  readonly points: PointSet;
  readonly exponents: Exponents;
  /** The columns that are not constant. The others would take all the weight, and get none. */
  readonly columns: Uint32Array;
  readonly equalWeights: Float64Array;

  constructor(engine: Engine, points: PointSet, exponents: Exponents) {
    const { data, dims } = points;
    this.engine = engine;
    this.points = points;
    this.exponents = exponents;
    this.columns = indicesWhere(dims, (column) => {
      for (let at = column; at < data.length; at += dims) if (data[at] !== data[column]) return true;
      return false;
    });
    this.equalWeights = new Float64Array(dims);
    for (const column of this.columns) this.equalWeights[column] = 1 / this.columns.length;
  }

  at(row: number): Float64Array {
    const { data, dims } = this.points;
    return Float64Array.from(data.subarray(row * dims, (row + 1) * dims));
  }

  private raised(gap: number): number {
    const { p } = this.exponents;
    return p === 2 ? gap * gap : Math.abs(gap) ** p;
  }

  private factor(weight: number): number {
    const { beta } = this.exponents;
    if (beta === undefined) return 1;
    const relative = this.columns.length * weight;
    return beta === 2 ? relative * relative : relative ** beta;
  }

  /** From each of the rows to a centre, with equal weights. */
  distancesTo(center: Float64Array, rows: Uint32Array): Float64Array {
    const { data, dims } = this.points;
    return new Float64Array(rows.length).map((_, i) => {
      let total = 0;
      for (let column = 0; column < dims; column++)
        total += this.raised(data[rows[i] * dims + column] - center[column]);
      return total;
    });
  }

  /** Between two centres, with the mean of their weights. */
  between(a: Prototype, b: Prototype): number {
    let total = 0;
    for (let column = 0; column < a.center.length; column++) {
      const factor = this.factor((a.weights[column] + b.weights[column]) / 2);
      total += factor * this.raised(a.center[column] - b.center[column]);
    }
    return total;
  }

  /** Weights in proportion to (dispersion + guard)^(−1 / (β − 1)), by logarithms since that power can be large. */
  weigh(dispersions: Float64Array, guard: number): Float64Array {
    const { columns, exponents } = this;
    const { beta } = exponents;
    if (beta === undefined) return this.equalWeights;
    const logs = Array.from(columns, (column) => Math.log(dispersions[column] + guard + LEAST_GUARD));
    const [least] = range(logs);
    const shares = logs.map((log) => Math.exp((least - log) / (beta - 1)));
    const total = sum(shares);
    const weights = new Float64Array(dispersions.length);
    for (let at = 0; at < columns.length; at++) weights[columns[at]] = shares[at] / total;
    return weights;
  }

  pack(prototypes: readonly Prototype[]): MinkowskiCenters {
    const { dims, extent } = this.points;
    const centers = new Float64Array(prototypes.length * dims);
    const weights = new Float64Array(centers.length);
    prototypes.forEach((prototype, index) => {
      centers.set(prototype.center, index * dims);
      weights.set(prototype.weights, index * dims);
    });
    return { p: this.exponents.p, centers, factors: weights.map((weight) => this.factor(weight)), extent };
  }

  /** The nearest prototype of each point, or of each of a subset. */
  assign(prototypes: readonly Prototype[], points = this.points): Promise<Int32Array> {
    const products = points.data.length * prototypes.length * (this.exponents.p === 2 ? 1 : POWER_PRODUCTS);
    const pass = staysOnHost(this.engine, products, HOST_PRODUCTS) ? minkowskiAssignOnHost : minkowskiAssign;
    return pass(this.engine, points, this.pack(prototypes));
  }

  async describe(members: readonly Uint32Array[]): Promise<Group[]> {
    const { engine, points } = this;
    const { dims } = points;
    const { p } = this.exponents;
    const products = sum(members.map((rows) => rows.length)) * dims * POWER_PRODUCTS;
    const pass = staysOnHost(engine, products, HOST_PRODUCTS) ? minkowskiCentersOnHost : minkowskiCenters;
    const { centers, dispersions } =
      p === 2 ? meansAndSquares(points, members) : await pass(engine, points, members, p);
    return members.map((rows, cluster) => ({
      rows,
      center: centers.subarray(cluster * dims, (cluster + 1) * dims),
      dispersions: dispersions.subarray(cluster * dims, (cluster + 1) * dims),
    }));
  }
}
