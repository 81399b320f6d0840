import { findNeighbors } from '../backend/passes/neighbors/neighbors.ts';
import { optionError } from '../data/errors.ts';
import { restoreRows } from '../data/restore.ts';
import type { Points } from '../data/rows.ts';
import { metricOption } from '../define/common-options.ts';
import { defineFunction } from '../define/function.ts';
import { custom, integer } from '../define/options.ts';
import { approximateOption, neighborLists } from '../stages/graph/neighbor-lists.ts';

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

export const nearestNeighbors = defineFunction({
  name: 'nearestNeighbors',
  summary: 'The nearest neighbours of each point, nearest first',
  options: {
    neighbors: integer({ required: true, min: 1, help: 'Neighbours of each point, itself not counted' }),
    queries: queriesOption,
    approximate: approximateOption,
    metric: metricOption,
  },
  async run(input, { neighbors, queries, approximate, seed }): Promise<NearestNeighbors> {
    const { engine, points } = input;
    if (approximate && queries) engine.warn('Option "approximate" has no effect with "queries".');
    const asking = queries && (await input.alongside(queries));
    const available = asking ? points.count : points.count - 1;
    if (neighbors > available)
      throw optionError('neighbors', `is ${neighbors}, but there are only ${available} to choose from`);
    const { indices, distances, recall } = await engine.stage('neighbors', 1, async () =>
      asking
        ? { ...(await findNeighbors(engine, points, neighbors, asking.points)), recall: 1 }
        : neighborLists(engine, points, neighbors, { approximate, seed }),
    );
    const found = restoreRows({ indices, distances, recall }, { indices: 'rows' }, input);
    return restoreRows(found, { indices: 'perPoint', distances: 'perPoint' }, asking ?? input, neighbors);
  },
});
