import type { PointSet } from '../../data/point-set.ts';
import type { Engine } from '../engine.ts';
import { searchOnCpu } from './on-cpu.ts';
import { searchOnGpu } from './on-gpu.ts';
import { otherSet, type Queries, type Search } from './plan.ts';

/** How many rows a search's results have. Rows of the references that do not ask keep their place. */
export function resultRows(references: PointSet, queries: Queries): number {
  return (otherSet(queries) ?? references).count;
}

export async function search(engine: Engine, job: Search): Promise<void> {
  if ((job.queries instanceof Uint32Array ? job.queries.length : job.queries?.count) === 0) return;
  await engine.runPass(job.keep.label, { gpu: searchOnGpu, cpu: searchOnCpu }, [job]);
}

/** A search whose state is one word: gives that word for each row, and zero for rows that did not ask. */
export async function searchForWord(
  engine: Engine,
  job: Omit<Search, 'stateWords' | 'collect'>,
): Promise<Uint32Array> {
  const words = new Uint32Array(resultRows(job.references, job.queries));
  const collect: Search['collect'] = (states, rows) => {
    for (let i = 0; i < rows.length; i++) words[rows[i]] = states[i];
  };
  await search(engine, { ...job, stateWords: 1, collect });
  return words;
}
