import { connectedRoots, countEach, labelGroups } from '../backend/columns/components.ts';
import { asBytes, unpackBytes } from '../backend/columns/fold.ts';
import { findMutual, sharedCounts } from '../backend/passes/compare-lists.ts';
import { listsByRow } from '../backend/passes/neighbors/lists.ts';
import { lists } from '../backend/workload.ts';
import { optionError } from '../data/errors.ts';
import { metricOption } from '../define/common-options.ts';
import { flag, integer } from '../define/options.ts';
import { defineResidentFunction, type Split } from '../define/resident.ts';
import { approximateOption, listedPairs } from '../stages/graph/neighbor-lists.ts';

interface MutualNeighbors {
  /** The rows of each point's neighbours, nearest first: flat, with `neighbors` entries a point. */
  indices: Int32Array;
  /** The distance to each neighbour in `indices`. */
  distances: Float32Array;
  /** For each neighbour in `indices`: 1 if it has the point in its own list. */
  mutual: Uint8Array;
  /** For each point, how many of its neighbours are mutual. */
  mutualCounts: Uint32Array;
  /** For each point, how many points have it as a neighbour: 0 for an outlier, many for a hub. */
  reverseCounts: Uint32Array;
  /** Each point's connected component in the graph of mutual neighbours, numbered by first row. */
  components: Int32Array;
  /** With `shared`, for each neighbour in `indices`: how many rows are in both its list and the point's. */
  sharedCounts?: Uint32Array;
}

export const mutualNeighbors = defineResidentFunction({
  name: 'mutualNeighbors',
  summary: 'The nearest neighbours of each point, and which of them have it as a neighbour too',
  options: {
    neighbors: integer({ required: true, min: 1, help: 'Neighbours of each point, itself not counted' }),
    shared: flag('Also counts the neighbours that a point shares with each of its neighbours'),
    approximate: approximateOption,
    metric: metricOption,
  },
  rowFields: {
    indices: 'rowsPerPoint',
    distances: 'perPoint',
    mutual: 'perPoint',
    mutualCounts: 'perPoint',
    reverseCounts: 'perPoint',
    sharedCounts: 'perPoint',
    components: 'perPoint',
  },
  workload: (points, options) => [lists(points, options)],
  async run(
    { engine, points, deliver },
    { neighbors, shared, approximate, seed },
  ): Promise<Split<MutualNeighbors, keyof MutualNeighbors>> {
    const others = points.count - 1;
    if (neighbors > others)
      throw optionError('neighbors', `is ${neighbors}, but there are only ${others} to choose from`);
    const lists = await engine.stage('neighbors', 0.7, () =>
      engine.tidy(async (scope) =>
        listsByRow(scope, await listedPairs(scope, points, neighbors, { approximate, seed })),
      ),
    );
    const { indices } = lists;
    const { flags, counts } = await engine.stage('mutual', 0.15, () => findMutual(engine, indices));
    const [, perPoint] = await deliver(
      {},
      {
        ...lists,
        mutual: await asBytes(engine, flags),
        mutualCounts: counts,
        reverseCounts: await countEach(engine, indices, points.count),
        components: (await labelGroups(engine, await connectedRoots(engine, indices, flags))).labels,
        ...(shared && {
          sharedCounts: await engine.stage('shared', 0.15, () => sharedCounts(engine, indices)),
        }),
      },
    );
    return [{}, perPoint && { ...perPoint, mutual: unpackBytes(perPoint.mutual, points.count * neighbors) }];
  },
});
