import type { Engine } from '../../../backend/engine.ts';
import { kernelSum } from '../../../backend/passes/kernel-sum.ts';
import type { DecisionGraphAxes } from '../../../backend/passes/matrix-peaks.ts';
import { nearestWhere } from '../../../backend/passes/nearest-where.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { descendingOrder, ranksOf } from '../../../math/order.ts';
import { alternateMedoids } from '../../../stages/medoids.ts';
import { type Dissimilarity, pointDissimilarity } from '../../../stages/peak-search/dissimilarity.ts';
import type { Cell } from '../../../stages/peak-search/search.ts';

export interface MedoidRun {
  /** Both go by places in the list of members. A member that no medoid reaches has −1. */
  readonly medoids: Int32Array;
  readonly labels: Int32Array;
  readonly cost: number;
  readonly iterations: number;
}

interface Anchors {
  readonly indices: Int32Array;
  readonly distances: Float32Array;
}

/** The sample under one dissimilarity. `members` are places in the sample. */
export interface Space extends Dissimilarity {
  /** For every point, sampled or not, the nearest of the members. */
  nearest(members: Uint32Array): Promise<Anchors>;
  /** Every point's density and delta against the sample. */
  decisionGraphOfAll(cell: Cell): Promise<DecisionGraphAxes>;
  alternate(members: Uint32Array, seeds: Int32Array, maxIterations: number): Promise<MedoidRun>;
}

/** How many of the values, which fall, are at least `least`. */
function countAtLeast(falling: Float32Array, least: number): number {
  let [low, high] = [0, falling.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (falling[middle] >= least) low = middle + 1;
    else high = middle;
  }
  return low;
}

export async function metricSpace(engine: Engine, points: PointSet, sample: PointSet): Promise<Space> {
  return {
    ...(await pointDissimilarity(engine, sample)),
    nearest: (members) => findNeighbors(engine, selectRows(sample, members), 1, points),
    async decisionGraphOfAll({ decisionGraph, kernelRadius: radius }) {
      const sums = await kernelSum(engine, sample, { kernel: 'gaussian', radius, queries: points });
      // A sampled point counts itself, so the others do too.
      const density = sums.map((others) => others + 1);
      const order = descendingOrder(decisionGraph.density);
      const falling = Float32Array.from(order, (place) => decisionGraph.density[place]);
      const queryTags = new Uint32Array(points.count).map((_, row) => countAtLeast(falling, density[row]));
      const denser = await nearestWhere(engine, sample, {
        wanted: 'lower',
        tags: ranksOf(order),
        queries: points,
        queryTags,
      });
      return { density, delta: denser.distances };
    },
    async alternate(members, seeds, maxIterations) {
      const set = selectRows(sample, members);
      let run = await alternateMedoids(engine, set, seeds, { maxIterations: 0 });
      let iterations = 0;
      for (; iterations < maxIterations; iterations++) {
        const { medoids } = run;
        run = await alternateMedoids(engine, set, medoids, { maxIterations: 1 });
        if (run.medoids === medoids) break;
      }
      return { ...run, iterations };
    },
  };
}
