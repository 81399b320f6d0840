import type { Engine } from '../../../backend/engine.ts';
import { type SegmentCosts, warpDistances } from '../../../backend/passes/warp-distances/warp-distances.ts';
import { listTrips, type Trips, tripAt, tripsOf } from '../../../data/trips.ts';
import { clusterMembers, numberGroups, type Partition } from '../../../math/labels.ts';
import { sequence } from '../../../math/order.ts';
import type { Random } from '../../../math/random.ts';
import { range } from '../../../math/statistics.ts';
import { type CutRule, cutAbove, cutVat, meanHeight } from '../../../stages/vat/cut.ts';
import { stratifiedSample } from '../../../stages/vat/maximin.ts';
import { type VatTree, vatOfMatrix } from '../../../stages/vat/order.ts';

/** Rows of the sample's matrices that one pass fills. */
const BAND = 64;

/** The distances from some trips to others: as they run, and in the better of their two directions. */
async function bothWays(
  engine: Engine,
  costs: SegmentCosts,
  trips: Trips,
  references: readonly Uint32Array[],
) {
  const both = tripsOf([...references, ...references.map((trip) => trip.toReversed())]);
  const distances = await warpDistances(engine, costs, trips, both);
  const directed = distances.subarray(0, distances.length / 2);
  return {
    directed,
    undirected: directed.map((distance, at) => Math.min(distance, distances[directed.length + at])),
  };
}

/** MMRS under the undirected distance. */
export async function sampleTrips(
  engine: Engine,
  costs: SegmentCosts,
  trips: Trips,
  { sampleSize, maximinCount }: { sampleSize: number; maximinCount: number },
  random: Random,
): Promise<Uint32Array> {
  if (sampleSize >= trips.count) return sequence(trips.count);
  const near = new Float32Array(trips.count).fill(Infinity);
  const labels = new Int32Array(trips.count);
  let clusterCount = 0;
  for (let next = random.below(trips.count); clusterCount < maximinCount && near[next] > 0; clusterCount++) {
    const { undirected } = await bothWays(engine, costs, trips, [tripAt(trips, next)]);
    for (let trip = 0; trip < trips.count; trip++) {
      if (undirected[trip] >= near[trip]) continue;
      near[trip] = undirected[trip];
      labels[trip] = clusterCount;
    }
    next = near.indexOf(range(near)[1]);
  }
  return stratifiedSample(clusterMembers({ labels, clusterCount }), sampleSize, random);
}

/** Both matrices of the sample. Each pair is measured once, which also makes them symmetric. */
export async function measureSample(engine: Engine, costs: SegmentCosts, sampled: Trips) {
  const { count } = sampled;
  const list = listTrips(sampled);
  const matrices = { directed: new Float32Array(count * count), undirected: new Float32Array(count * count) };
  for (let first = 0; first < count; first += BAND) {
    const end = Math.min(count, first + BAND);
    const share = ((end - first) * (2 * count - first - end)) / count ** 2;
    const band = await engine.stage('band', share, () =>
      bothWays(engine, costs, tripsOf(list.slice(first)), list.slice(first, end)),
    );
    for (const way of ['directed', 'undirected'] as const) {
      band[way].forEach((distance, at) => {
        const row = first + Math.floor(at / (count - first));
        const column = first + (at % (count - first));
        if (column <= row) return;
        matrices[way][row * count + column] = distance;
        matrices[way][column * count + row] = distance;
      });
    }
  }
  return matrices;
}

/** Splits each route in two: a trip runs as its parent in the tree does, unless it is nearer to it reversed. */
function splitByOrientation(
  { order, parent, height }: VatTree,
  routes: Partition,
  directed: Float32Array,
): Partition {
  const flipped = new Uint8Array(order.length);
  for (let position = 1; position < order.length; position++) {
    const [trip, above] = [order[position], order[parent[position]]];
    flipped[trip] = flipped[above] ^ Number(directed[trip * order.length + above] > height[position]);
  }
  return numberGroups(routes.labels.map((route, trip) => 2 * route + flipped[trip]));
}

/** The sample's routes whatever their direction, and its clusters, which tell directions apart. */
export function clusterSample(
  { directed, undirected }: Awaited<ReturnType<typeof measureSample>>,
  rule: CutRule,
) {
  const tree = vatOfMatrix(undirected);
  const routes = cutVat(tree, rule);
  // No directed distance is below the undirected one, so this second cut cannot join two routes.
  const clusters =
    rule.cutRatio === undefined
      ? splitByOrientation(tree, routes, directed)
      : numberGroups(cutAbove(vatOfMatrix(directed), rule.cutRatio * meanHeight(tree)).labels);
  return { tree, routes, clusters };
}
