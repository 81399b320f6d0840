import type { Engine } from '../backend/engine.ts';
import { allDistances } from '../backend/passes/all-distances.ts';
import { hostSteps } from '../backend/workload.ts';
import { type PointSet, selectRows } from '../data/point-set.ts';
import { sequence } from '../math/order.ts';
import { mean } from '../math/statistics.ts';
import { defineScore } from './point-score.ts';
import { centroidPoints, meanRadii } from './scatter.ts';

/** Distances between centres that are held at a time. */
const BAND_ENTRIES = 2 ** 22;

/** For each of the given clusters, its greatest overlap with another. */
async function worstOverlaps(
  engine: Engine,
  centers: PointSet,
  radii: Float64Array,
  band: Uint32Array,
): Promise<Float64Array> {
  const gaps = await allDistances(engine, selectRows(centers, band), centers);
  return Float64Array.from(band, (cluster, at) => {
    let worst = 0;
    for (let other = 0; other < centers.count; other++) {
      const gap = gaps[at * centers.count + other];
      if (other !== cluster)
        worst = Math.max(worst, gap > 0 ? (radii[cluster] + radii[other]) / gap : Infinity);
    }
    return worst;
  });
}

/** @see D. Davies and D. Bouldin, "A cluster separation measure", IEEE Transactions on Pattern Analysis and Machine Intelligence 1, 1979 */
export const daviesBouldin = defineScore({
  name: 'daviesBouldin',
  summary: 'The mean overlap of each cluster with the one most like it; lower is better',
  options: {},
  workload: (points) => [hostSteps(points, 5 * points.dims)],
  run(engine, clustered) {
    const centers = centroidPoints(clustered);
    const radii = meanRadii(clustered, centers);
    const clusters = sequence(centers.count);
    const bandSize = Math.ceil(BAND_ENTRIES / centers.count);
    const meanOverlap = async (): Promise<number> => {
      const overlaps = new Float64Array(centers.count);
      for (let first = 0; first < centers.count; first += bandSize)
        overlaps.set(
          await worstOverlaps(engine, centers, radii, clusters.subarray(first, first + bandSize)),
          first,
        );
      return mean(overlaps);
    };
    return engine.stage('overlaps', 1, meanOverlap, Math.ceil(centers.count / bandSize));
  },
});
