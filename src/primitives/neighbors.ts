import { isResident } from '../backend/columns/points.ts';
import { listsByRow } from '../backend/passes/neighbors/lists.ts';
import { findNeighbors, neighborPairs } from '../backend/passes/neighbors/neighbors.ts';
import { lists } from '../backend/workload.ts';
import { optionError } from '../data/errors.ts';
import { restoreRows } from '../data/restore.ts';
import type { Points } from '../data/rows.ts';
import { rowCountOf } from '../data/rows.ts';
import { metricOption } from '../define/common-options.ts';
import { custom, integer } from '../define/options.ts';
import { defineResidentFunction, type Split } from '../define/resident.ts';
import { approximateOption, listedPairs, neighborLists } from '../stages/graph/neighbor-lists.ts';

export const queriesOption = custom({
  help: 'Other points to measure from, in any form of points; by default each point itself',
  expects: 'points',
  accepts: (value): value is Points => typeof value === 'object' && value !== null,
});

interface NearestNeighbors {
  /** The rows of each point's neighbours, nearest first: flat, with `neighbors` entries a point. */
  indices: Int32Array;
  /** The distance to each neighbour in `indices`. */
  distances: Float32Array;
  /** The share of the true neighbours that were found, in a sample of rows; 1 for an exact search. */
  recall: number;
}

export const nearestNeighbors = defineResidentFunction({
  name: 'nearestNeighbors',
  summary: 'The nearest neighbours of each point, nearest first',
  options: {
    neighbors: integer({ required: true, min: 1, help: 'Neighbours of each point, itself not counted' }),
    queries: queriesOption,
    approximate: approximateOption,
    metric: metricOption,
  },
  workload: (points, { neighbors, approximate, queries }) => [
    lists(points, { neighbors, approximate: approximate && !queries }, queries && rowCountOf(queries)),
  ],
  async run(
    input,
    { neighbors, queries, approximate, seed },
  ): Promise<Split<NearestNeighbors, 'indices' | 'distances'>> {
    const { engine, points } = input;
    if (approximate && queries) engine.warn('Option "approximate" has no effect with "queries".');
    const asking = queries && (await input.alongside(queries));
    const available = asking ? points.count : points.count - 1;
    if (neighbors > available)
      throw optionError('neighbors', `is ${neighbors}, but there are only ${available} to choose from`);
    const search = { approximate, seed };
    const [{ recall }, lists] = await engine.stage('neighbors', 1, async () => {
      // The CPU writes its lists straight to the result, which spares a second copy of them.
      if (engine.backend === 'cpu' && !isResident(points)) {
        const found = asking
          ? { ...(await findNeighbors(engine, points, neighbors, asking.points)), recall: 1 }
          : await neighborLists(engine, points, neighbors, search);
        return [found, input.readBack ? found : undefined] as const;
      }
      const { columns, ...summary } = await engine.tidy(async (scope) => {
        const pairs = asking
          ? { ...(await neighborPairs(scope, points, neighbors, asking.points)), recall: 1 }
          : await listedPairs(scope, points, neighbors, search);
        return { columns: await listsByRow(scope, pairs), recall: pairs.recall };
      });
      return [summary, (await input.deliver({}, columns))[1]] as const;
    });
    if (!lists) return [{ recall }, undefined];
    const found = restoreRows(
      { indices: lists.indices, distances: lists.distances },
      { indices: 'rows' },
      input,
    );
    return [
      { recall },
      restoreRows(found, { indices: 'perPoint', distances: 'perPoint' }, asking ?? input, neighbors),
    ];
  },
});
