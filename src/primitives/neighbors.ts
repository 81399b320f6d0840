import { findNeighbors } from '../backend/passes/neighbors.ts';
import { custom, integer, optionError } from '../data/options.ts';
import { metricOption } from '../data/prepare.ts';
import { restoreRows } from '../data/restore.ts';
import type { Points } from '../data/rows.ts';
import { defineFunction } from '../stages/define.ts';

export const queriesOption = custom({
  help: 'Other points to measure from, in any form of points; by default each point itself',
  expects: 'points',
  accepts: (value): value is Points => typeof value === 'object' && value !== null,
});

export const nearestNeighbors = defineFunction({
  name: 'nearestNeighbors',
  summary: 'The exact nearest neighbours of each point, nearest first',
  options: {
    neighbors: integer({ required: true, min: 1, help: 'Neighbours of each point, itself not counted' }),
    queries: queriesOption,
    metric: metricOption,
  },
  async run(input, { neighbors, queries }) {
    const { engine, points } = input;
    const asking = queries && (await input.alongside(queries));
    const available = asking ? points.count : points.count - 1;
    if (neighbors > available)
      throw optionError('neighbors', `is ${neighbors}, but there are only ${available} to choose from`);
    const { indices, distances } = await engine.stage('neighbors', 1, () =>
      findNeighbors(engine, points, neighbors, asking?.points),
    );
    const found = restoreRows({ indices, distances }, { indices: 'rows' }, input);
    return restoreRows(found, { indices: 'perPoint', distances: 'perPoint' }, asking ?? input, neighbors);
  },
});
