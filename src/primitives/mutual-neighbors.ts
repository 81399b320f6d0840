import { mutualFlags, sharedCounts } from '../backend/passes/compare-lists.ts';
import { optionError } from '../data/errors.ts';
import { metricOption } from '../define/common-options.ts';
import { defineFunction } from '../define/function.ts';
import { flag, integer } from '../define/options.ts';
import { connectedComponents } from '../math/graph.ts';
import { mutualCounts, neighborEdges, reverseCounts } from '../stages/graph/neighbor-graph.ts';
import { approximateOption, neighborLists } from '../stages/graph/neighbor-lists.ts';

export const mutualNeighbors = defineFunction({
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
  async run({ engine, points }, { neighbors, shared, approximate, seed }) {
    const others = points.count - 1;
    if (neighbors > others)
      throw optionError('neighbors', `is ${neighbors}, but there are only ${others} to choose from`);
    const lists = await engine.stage('neighbors', 0.7, () =>
      neighborLists(engine, points, neighbors, { approximate, seed }),
    );
    const mutual = await engine.stage('mutual', 0.15, () => mutualFlags(engine, lists));
    const mutualEdges = neighborEdges(lists, (entry) => mutual[entry]);
    return {
      indices: lists.indices,
      distances: lists.distances,
      mutual,
      mutualCounts: mutualCounts(mutual, points.count),
      reverseCounts: reverseCounts(lists, points.count),
      components: connectedComponents(points.count, mutualEdges).labels,
      ...(shared && { sharedCounts: await engine.stage('shared', 0.15, () => sharedCounts(engine, lists)) }),
    };
  },
});
