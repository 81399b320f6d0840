import type { Engine } from '../../backend/engine.ts';
import { farthestAlike } from '../../backend/passes/farthest-alike.ts';
import { gaussianLadder, LADDER_RUNGS } from '../../backend/passes/kernel-sum.ts';
import type { DecisionGraphAxes } from '../../backend/passes/matrix-peaks.ts';
import { findNeighbors } from '../../backend/passes/neighbors/neighbors.ts';
import { firstCopies } from '../../data/copies.ts';
import { type PointSet, pairDistance } from '../../data/point-set.ts';
import { peakForest } from '../peaks/peak-forest.ts';

/** All that the search for local peaks asks of a dissimilarity. */
export interface Dissimilarity {
  /** The largest finite dissimilarity. */
  readonly diameter: number;
  /** Each radius is 1/√2 of the one before. */
  decisionGraphs(radii: readonly number[]): Promise<DecisionGraphAxes[]>;
}

/** One list of neighbours holds most points' nearest denser point at every radius. */
const SHARED_NEIGHBORS = 16;

async function diameterOf(engine: Engine, points: PointSet): Promise<number> {
  // Two hops to the farthest point nearly span the set, which spares the pass almost all pairs.
  let [from, span] = [0, 0];
  for (let hop = 0; hop < 2; hop++) {
    const start = from;
    for (let row = 0; row < points.count; row++) {
      const distance = pairDistance(points, start, row);
      if (distance > span) [from, span] = [row, distance];
    }
  }
  if (span === 0) return 0;
  const { distances } = await farthestAlike(engine, points, {
    labels: new Int32Array(points.count),
    atLeast: span,
  });
  return distances.reduce((most, distance) => (distance < Infinity ? Math.max(most, distance) : most), span);
}

/** The points under their own metric. No matrix is stored. */
export async function pointDissimilarity(
  engine: Engine,
  points: PointSet,
  weights?: Float64Array,
): Promise<Dissimilarity> {
  const first = firstCopies(points);
  return {
    diameter: await diameterOf(engine, points),
    async decisionGraphs(radii) {
      const neighbors = await findNeighbors(engine, points, Math.min(SHARED_NEIGHBORS, points.count - 1));
      const decisionGraphs: DecisionGraphAxes[] = [];
      let ladder: Float32Array[] = [];
      for (const [at, radius] of radii.entries()) {
        if (at % LADDER_RUNGS === 0) ladder = await gaussianLadder(engine, points, { radius, weights });
        const others = ladder[at % LADDER_RUNGS];
        const density = others.map((_, row) => others[first[row]] + (weights ? weights[first[row]] : 1));
        const { delta, order } = await peakForest(engine, points, density, { neighbors });
        delta[order[0]] = Infinity;
        decisionGraphs.push({ density, delta });
      }
      return decisionGraphs;
    },
  };
}
