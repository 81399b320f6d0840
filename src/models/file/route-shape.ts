import type { Network } from '../routes/network.ts';
import type { RouteModel } from '../routes/routes.ts';
import { holds, isNotNegative, isPositive, isWhole, type Shape } from './checks.ts';

function isNetwork(network: Network): boolean {
  if (!isWhole(network?.count, 1)) return false;
  const { count } = network;
  if (network.form === 'distances') return holds(network.distances, 'float32', count * count, isNotNegative);
  if (network.form === 'midpoints') return holds(network.midpoints, 'float64', 3 * count);
  return (
    network.form === 'edges' &&
    holds(network.ends, 'uint32', 2 * count, (node) => node < 2 * count) &&
    holds(network.lengths, 'float64', count, isNotNegative)
  );
}

/** Columns of one length, each with its entries below its limit. */
function isTable<Name extends string>(
  table: Record<Name, Uint32Array>,
  limits: Record<Name, number>,
): boolean {
  const names = Object.keys(limits) as Name[];
  const length = table?.[names[0]]?.length;
  return names.every((name) => holds(table?.[name], 'uint32', length, (value) => value < limits[name]));
}

export const ROUTE_SHAPE: Shape<RouteModel, 'kind' | 'frame' | 'clusterCount'> = {
  network: ({ network }) => isNetwork(network),
  cells: ({ cells, network }) =>
    cells === undefined || (isPositive(cells?.size) && holds(cells.keys, 'float64', network.count)),
  counts: ({ counts, clusterCount: cluster, network: { count: segment } }) =>
    isTable(counts?.visits, { cluster, segment, count: Infinity }) &&
    isTable(counts.transitions, { cluster, from: segment, to: segment, count: Infinity }),
  representatives: ({ representatives: trips, clusterCount, network }) =>
    trips?.count === clusterCount &&
    holds(trips.offsets, 'uint32', clusterCount + 1) &&
    trips.offsets.every((offset, trip) => (trip === 0 ? offset === 0 : offset > trips.offsets[trip - 1])) &&
    holds(trips.segments, 'uint32', trips.offsets[clusterCount], (segment) => segment < network.count),
  prior: ({ prior }) => typeof prior === 'boolean',
};
