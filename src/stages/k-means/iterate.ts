import { type AnyPoints, onHost } from '../../backend/columns/points.ts';
import type { Engine } from '../../backend/engine.ts';
import { lloydOnDevice, lloydOnHost, withLabelsRead } from '../../backend/passes/lloyd/lloyd.ts';
import { CELL, type LloydRules, type LloydRun, type LloydTally } from '../../backend/passes/lloyd/problem.ts';
import { cellsOf, moveEmptyCenters } from './empty.ts';
import { inertiaOf } from './view.ts';

/** Cells that still come out empty after this many moves differ by less than rounding. */
const MOST_MOVES = 32;

const tallyOnHost: typeof lloydOnDevice = async (engine, given, runs, rules) => {
  const points = await onHost(engine, given);
  return (await lloydOnHost(engine, points, runs, rules)).map((result, at) => {
    const view = { points, firstColumn: runs[at].firstColumn, dims: rules.dims, weights: rules.weights };
    const { labels, centers } = result;
    return {
      ...result,
      labels: engine.upload(labels),
      cells: cellsOf(view, result),
      inertia: inertiaOf(view, labels, centers),
    };
  });
};

/** Runs Lloyd's iteration. With `stopWhenEmpty`, the host moves the centres of empty cells, and the run goes on. */
export async function iterate(
  engine: Engine,
  points: AnyPoints,
  runs: readonly LloydRun[],
  rules: LloydRules,
  isSmall: boolean,
): Promise<LloydTally[]> {
  const pass = isSmall || engine.backend === 'cpu' ? tallyOnHost : lloydOnDevice;
  const results: LloydTally[] = [];
  let open = runs.map((run, index) => ({ ...run, index }));
  for (let moves = 0; open.length > 0; moves++) {
    const stopWhenEmpty = rules.stopWhenEmpty && moves < MOST_MOVES;
    const found = await pass(engine, points, open, { ...rules, stopWhenEmpty });
    const stopped = open.flatMap(({ index }, at) => {
      const iterations = (results[index]?.iterations ?? 0) + found[at].iterations;
      results[index] = { ...found[at], iterations };
      const hasEmpty = found[at].cells.some((cell) => cell !== CELL.weighty);
      return stopWhenEmpty && hasEmpty ? [{ ...results[index], index }] : [];
    });
    if (stopped.length === 0) break;
    const view = { points: await onHost(engine, points), dims: rules.dims, weights: rules.weights };
    open = (await withLabelsRead(engine, stopped)).map(({ index, cells, ...result }) => ({
      ...runs[index],
      index,
      centers: moveEmptyCenters({ ...view, firstColumn: runs[index].firstColumn }, result, cells),
      maxIterations: runs[index].maxIterations - result.iterations,
    }));
  }
  return results;
}
