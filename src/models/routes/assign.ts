import type { Engine } from '../../backend/engine.ts';
import { type SegmentCosts, warpDistances } from '../../backend/passes/warp-distances/warp-distances.ts';
import { selectTrips, type Trips, tripAt } from '../../data/trips.ts';
import { indicesWhere } from '../../math/order.ts';
import type { Chains } from './chains.ts';

export interface Routes {
  readonly chains: Chains;
  /** One for each cluster. */
  readonly representatives: Trips;
  readonly prior: boolean;
}

const DISTANCES_AT_A_TIME = 2 ** 22;
const TRIPS_A_TICK = 1024;

/** Each trip's likeliest cluster; if none has seen all its steps, that of the nearest representative. */
export async function assignTrips(
  engine: Engine,
  costs: SegmentCosts,
  { chains, representatives, prior }: Routes,
  trips: Trips,
): Promise<Int32Array> {
  const labels = new Int32Array(trips.count);
  for (let trip = 0; trip < trips.count; trip++) {
    if (trip % TRIPS_A_TICK === 0) await engine.tick(0);
    labels[trip] = chains.likeliest(tripAt(trips, trip), prior);
  }
  const unseen = indicesWhere(trips.count, (trip) => labels[trip] < 0);
  const size = Math.ceil(DISTANCES_AT_A_TIME / representatives.count);
  for (let first = 0; first < unseen.length; first += size) {
    const batch = unseen.subarray(first, first + size);
    const distances = await engine.stage('nearest', batch.length / unseen.length, () =>
      warpDistances(engine, costs, selectTrips(trips, batch), representatives),
    );
    batch.forEach((trip, column) => {
      let nearest = 0;
      for (let cluster = 1; cluster < representatives.count; cluster++)
        if (distances[cluster * batch.length + column] < distances[nearest * batch.length + column])
          nearest = cluster;
      labels[trip] = nearest;
    });
  }
  return labels;
}
