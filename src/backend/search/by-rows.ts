// Searches for steps that go on with their results on the host, in row order.

import type { PointSet, PointShape } from '../../data/point-set.ts';
import { select } from '../columns/fold.ts';
import { gather } from '../columns/move.ts';
import type { AnyPoints } from '../columns/points.ts';
import { type Engine, tidied } from '../engine.ts';
import { Keys } from '../keys.ts';
import { indexPoints, type PointIndex, takesTree } from '../tree/point-index.ts';
import { type Askers, type Collect, type Keep, planSearch, type Search } from './plan.ts';
import { runSearch } from './search.ts';

/** Another set, or some of the references' own rows (each at most once), or by default all of those. */
export type Queries<Points = PointSet> = Points | Uint32Array | undefined;

export interface RowSearch<Points = AnyPoints> extends Search {
  readonly references: Points;
  readonly queries?: Queries<Points>;
  readonly collect: Collect;
}

/** So few queries are done before a tree would be built. */
const FEW_QUERIES = 32;

export function otherSet<Points>(queries: Queries<Points>): Points | undefined {
  return queries instanceof Uint32Array ? undefined : queries;
}

/** How many rows a search's results have. Rows of the references that do not ask keep their place. */
export function resultRows(references: PointShape, queries: Queries<PointShape>): number {
  return (otherSet(queries) ?? references).count;
}

/** The references and the queries as a search takes them. */
export async function indexBoth(
  engine: Engine,
  { denseOnly }: Pick<Keep, 'denseOnly'>,
  references: AnyPoints,
  queries: Queries<AnyPoints>,
): Promise<[PointIndex, Askers]> {
  const others = otherSet(queries);
  const areFew = others && others.count <= FEW_QUERIES && !engine.tuning.traversal;
  const [asTree, keys] = [
    !denseOnly && !areFew && takesTree(engine, references),
    new Keys(references, others),
  ];
  const index = await indexPoints(engine, references, asTree, keys);
  // In tree order, queries that run side by side take the same turns.
  if (!(queries instanceof Uint32Array))
    return [index, queries && (await indexPoints(engine, queries, asTree, keys))];
  const asks = new Uint32Array(references.count);
  for (const row of queries) asks[row] = 1;
  return [index, await select(engine, await gather(engine, engine.upload(asks), index.rows), queries.length)];
}

export const searchByRows = tidied(async (engine, job: RowSearch): Promise<void> => {
  const { keep, references, queries } = job;
  if ((queries instanceof Uint32Array ? queries.length : queries?.count) === 0) return;
  const [index, askers] = await indexBoth(engine, keep, references, queries);
  await runSearch(engine, await planSearch(engine, index, job, askers), job.collect);
});
