import { Column, type Words, type WordType } from '../columns/column.ts';
import { type Engine, tidied } from '../engine.ts';
import type { PointIndex } from '../tree/point-index.ts';
import { searchOnCpu } from './on-cpu.ts';
import { searchOnGpu } from './on-gpu.ts';
import { type Askers, type Output, type Plan, planSearch, type Search } from './plan.ts';

export function runSearch(engine: Engine, plan: Plan, output: Output): Promise<void> {
  return engine.run({ gpu: searchOnGpu, cpu: searchOnCpu }, { ...plan, output }, plan.keep.label);
}

/** The final state of each query, in the queries' order. */
export const search = tidied(
  async <T extends Words>(
    engine: Engine,
    references: PointIndex,
    job: Search,
    Type: WordType<T>,
    askers?: Askers,
  ): Promise<Column<T>> => {
    const { count } = askers instanceof Column ? askers : (askers ?? references).rows;
    const states = engine.reserve(Type, count, job.stateWords);
    if (count * job.stateWords > 0)
      await runSearch(engine, await planSearch(engine, references, job, askers), states);
    return states;
  },
);
