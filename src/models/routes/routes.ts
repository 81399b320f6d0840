import type { Engine } from '../../backend/engine.ts';
import type { Frame } from '../../data/frame.ts';
import type { PointSet } from '../../data/point-set.ts';
import { inputError } from '../../data/rows.ts';
import type { Trips } from '../../data/trips.ts';
import { sequence } from '../../math/order.ts';
import { assignTrips, type Routes } from './assign.ts';
import { Chains, type Counts } from './chains.ts';
import type { Cells } from './grid.ts';
import { costsOf, type Network } from './network.ts';
import { checkName, readTracks } from './read-trips.ts';

/** New rows are put together into trips by their first column, and each takes its trip's cluster. */
export interface RouteModel {
  readonly kind: 'routes';
  readonly frame: Frame;
  readonly clusterCount: number;
  readonly network: Network;
  readonly cells?: Cells;
  readonly counts: Counts;
  readonly representatives: Trips;
  readonly prior: boolean;
}

/** From here on, an f32 cannot tell whole numbers apart. */
const EXACT_NAMES = 2 ** 24;

const indexed = new WeakMap<Counts, Chains>();

export function routesOf({ counts, representatives, prior }: RouteModel): Routes {
  const chains = indexed.get(counts) ?? Chains.from(counts);
  indexed.set(counts, chains);
  return { chains, representatives, prior };
}

export async function labelByRoutes(
  engine: Engine,
  model: RouteModel,
  points: PointSet,
): Promise<Int32Array> {
  const { count, dims } = points;
  if (count === 0) return new Int32Array(0);
  const data = Float64Array.from(points.data, (value, at) => value + model.frame.origin[at % dims]);
  for (let row = 0; row < count; row++) {
    checkName(data[row * dims], row);
    if (Math.abs(data[row * dims]) >= EXACT_NAMES)
      throw inputError(
        `predict takes track numbers below ${EXACT_NAMES}. For others, use trajClusivat.assign.`,
      );
  }
  const { trips, network, tripOfRow } = readTracks({ data, dims, count }, sequence(count), model);
  const labels = await assignTrips(engine, costsOf(network), routesOf(model), trips);
  return tripOfRow.map((trip) => labels[trip]);
}
