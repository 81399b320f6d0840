import type { Engine } from '../../../backend/engine.ts';
import { kernelSum } from '../../../backend/passes/kernel-sum.ts';
import { staysOnHost } from '../../../backend/tuning.ts';
import { type PointSet, pairKey, selectRows } from '../../../data/point-set.ts';
import { clusterMembers, type Partition } from '../../../math/labels.ts';
import type { Random } from '../../../math/random.ts';

export const MEDOID_RULES = ['cosine', 'rbf', 'euclidean'] as const;

export interface MedoidRule {
  readonly medoid: (typeof MEDOID_RULES)[number];
  /** The most members that are looked at; zero for all. */
  readonly sampleSize: number;
  /** Of the kernel exp(−gamma × distance²). */
  readonly gamma: number;
  /** Where angles are measured from. */
  readonly origin: Float64Array;
}

/** A group with fewer pairs times columns than this is summed sooner than a pass is set up. */
const HOST_PRODUCTS = 2 ** 19;

/** The weighted sum of the members, each less `origin` and then multiplied by its factor. */
function combine(
  { data, dims }: PointSet,
  rows: Uint32Array,
  origin: Float64Array,
  factors: Float64Array,
): Float64Array {
  const total = new Float64Array(dims);
  for (let i = 0; i < rows.length; i++) {
    for (let column = 0; column < dims; column++)
      total[column] += factors[i] * (data[rows[i] * dims + column] - origin[column]);
  }
  return total;
}

function squaredDistances({ data, dims }: PointSet, rows: Uint32Array, place: Float64Array): Float64Array {
  const squares = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    for (let column = 0; column < dims; column++) {
      const gap = data[rows[i] * dims + column] - place[column];
      squares[i] += gap * gap;
    }
  }
  return squares;
}

type Scorer = (
  engine: Engine,
  points: PointSet,
  rows: Uint32Array,
  weights: Float64Array,
  rule: MedoidRule,
) => Promise<Float64Array> | Float64Array;

/** The medoid is the member of the highest score. */
const SCORERS: Record<MedoidRule['medoid'], Scorer> = {
  // A member's summed cosine is its direction times the sum of all directions: no pair is needed.
  cosine(_, points, rows, weights, { origin }) {
    const { data, dims } = points;
    const inverses = squaredDistances(points, rows, origin).map((square) => square && 1 / Math.sqrt(square));
    const pull = combine(
      points,
      rows,
      origin,
      inverses.map((inverse, i) => inverse * weights[i]),
    );
    return inverses.map((inverse, i) => {
      let product = 0;
      for (let column = 0; column < dims; column++)
        product += (data[rows[i] * dims + column] - origin[column]) * pull[column];
      return product * inverse;
    });
  },
  euclidean(_, points, rows, weights, { origin }) {
    const mass = weights.reduce((total, weight) => total + weight);
    const mean = combine(points, rows, origin, weights).map((total, column) => origin[column] + total / mass);
    return squaredDistances(points, rows, mean).map((square) => -square);
  },
  async rbf(engine, points, rows, weights, { gamma }) {
    if (!staysOnHost(engine, rows.length ** 2 * points.dims, HOST_PRODUCTS)) {
      const others = await kernelSum(engine, selectRows(points, rows), {
        kernel: 'gaussian',
        radius: 1 / Math.sqrt(gamma),
        weights,
      });
      return weights.map((own, i) => own + others[i]);
    }
    const sums = weights.slice();
    for (let i = 1; i < rows.length; i++) {
      for (let j = 0; j < i; j++) {
        const term = Math.exp(-gamma * pairKey(points, rows[i], rows[j]));
        sums[i] += weights[j] * term;
        sums[j] += weights[i] * term;
      }
    }
    return sums;
  },
};

/** The row that stands for each group; the lowest of equals. */
export async function groupMedoids(
  engine: Engine,
  points: PointSet,
  groups: Partition,
  rule: MedoidRule,
  random: Random,
  weights?: Float64Array,
): Promise<Int32Array> {
  const medoids = new Int32Array(groups.clusterCount);
  for (const [group, members] of clusterMembers(groups).entries()) {
    const capped = rule.sampleSize > 0 && members.length > rule.sampleSize;
    const rows = capped
      ? random.sample(members.length, rule.sampleSize).map((pick) => members[pick])
      : members;
    const own = new Float64Array(rows.length).map((_, i) => (weights ? weights[rows[i]] : 1));
    // Two members of equal weight tie under every rule, which rounding must not decide.
    const scores = rows.length <= 2 ? own : await SCORERS[rule.medoid](engine, points, rows, own, rule);
    medoids[group] = rows[scores.reduce((best, score, i) => (score > scores[best] ? i : best), 0)];
    await engine.tick(0);
  }
  return medoids;
}
