import twin from '../../../../wasm/lloyd/lloyd.ts?wasm';
import type { PointSet } from '../../../data/point-set.ts';
import { columnVariances } from '../../../math/cluster-statistics.ts';
import { scaled } from '../../../math/float.ts';
import { sequence } from '../../../math/order.ts';
import { mean } from '../../../math/statistics.ts';
import type { CpuSession, WasmExports } from '../../cpu/session.ts';
import type { WasmCall } from '../../cpu/worker-pool.ts';
import { BLOCK, blockCount } from '../../tree/layout.ts';
import { prefersBoxes } from './boxes.ts';
import { commonKeys, type LloydResult, type LloydRules, type LloydRun, sphereMiddle } from './problem.ts';
import { BOX_POINTS, boxSearcher, rowSearcher, type Searcher } from './searches.ts';

/** As `centersForTree` of a tile shape. */
const CENTERS_FOR_TREE = 150;
/** Multiply-adds, were none skipped, between two chances to abort. */
const TICK_PRODUCTS = 2 ** 26;
/** Additions that are worth a slice of their own. */
const SLICE_VALUES = 2 ** 17;
/** Each segment has a table of sums, which must stay small beside its points. */
const SEGMENTS = { most: 32, pointsEach: 16 };
/** Putting near centres in the same group repays its k² distances from here. */
const TOUR = { leastIterations: 3, pointsEach: 16 };

/** What every run of a pass uses. */
interface Setting {
  readonly cpu: CpuSession;
  readonly kernel: WasmExports;
  readonly points: PointSet;
  readonly rules: LloydRules;
  readonly unit: number;
  readonly searcher: Searcher;
}

/** Makes room for one run, and hands it to the calling thread's kernel. */
function startRun({ cpu, kernel, points, rules, unit, searcher }: Setting, run: LloydRun) {
  const { count } = points;
  const { dims } = rules;
  const k = run.centers.length / dims;
  const slots = blockCount(k) * BLOCK;
  const search = searcher.start(run);
  const centers = cpu.upload(scaled(run.centers, 1 / unit));
  const members = cpu.upload(sequence(slots));
  const labels = cpu.reserve(blockCount(count) * BLOCK);
  cpu.words(labels, count).fill(-1);
  const leastSegment = Math.max(count / SEGMENTS.most, SEGMENTS.pointsEach * k, SLICE_VALUES / dims);
  const segmentSize = BOX_POINTS * Math.ceil(leastSegment / BOX_POINTS);
  const segments = Math.ceil(count / segmentSize);
  const sumWords = 4 + 8 * Math.ceil(dims / 4);
  const record = cpu.record(twin, 'Run', {
    points: search.data,
    count,
    stride: points.dims,
    dims,
    weights: searcher.weights,
    labels,
    k,
    centers,
    cells: cpu.allocate(8 * slots),
    middle: cpu.upload(sphereMiddle(rules)),
    radius: rules.sphere?.radius ?? 0,
    tiles: cpu.reserve(slots * dims),
    slots: cpu.reserve(k),
    members,
    groupDrifts: cpu.allocate(slots),
    groupSize: search.groupSize,
    segmentChanges: cpu.allocate(Math.ceil((segments * k) / 4)),
    segmentSize,
  });
  const calls: WasmCall[] = [
    ['setRun', record],
    ['setSums', cpu.allocate((1 + segments) * k * sumWords), sumWords],
  ];
  const setUp = (thread: number): WasmCall[] => [...calls, ...search.setUp(thread)];
  for (const [name, ...words] of setUp(0)) kernel[name](...words);
  const steps = [
    { run: search.assign, count, step: search.step },
    { run: search.sum, count, step: segmentSize },
    { run: 'moveCenters', count: k, step: Math.ceil(SLICE_VALUES / ((segments + 8) * dims)) },
  ];
  return { k, centers, members, labels, groupSize: search.groupSize, setUp, steps };
}

/** Orders the centres along a tour, then each group's by number, which is how its ties are broken. */
async function groupCenters(
  { cpu, kernel, rules }: Setting,
  { k, members, groupSize }: ReturnType<typeof startRun>,
) {
  const step = Math.ceil(TICK_PRODUCTS / (k * rules.dims));
  for (let first = 1; first < k; first += step) {
    kernel.extendTour(first, Math.min(k, first + step));
    await cpu.progress.tick(0);
  }
  const order = cpu.words(members, k);
  for (let first = 0; first < k; first += groupSize) order.subarray(first, first + groupSize).sort();
}

async function iterate(
  setting: Setting,
  run: LloydRun,
  progress: (done: number) => number,
): Promise<LloydResult> {
  const { cpu, kernel, points, rules, unit, searcher } = setting;
  const { count } = points;
  const started = startRun(setting, run);
  const { k, setUp, steps } = started;
  if (k > started.groupSize && run.maxIterations >= TOUR.leastIterations && count >= TOUR.pointsEach * k)
    await groupCenters(setting, started);
  kernel.placeCenters();
  let iterations = 0;
  let products = 0;
  for (let last = run.maxIterations === 0; ; ) {
    const fraction = (done: number): number =>
      progress((iterations + done / count) / (run.maxIterations + 1));
    if (last) kernel.clearFactors();
    for (const step of last ? steps.slice(0, 1) : steps) {
      // Many runs are tiny, and a call is cheaper than a job.
      if (step.count <= step.step) kernel[step.run](0, step.count);
      else await cpu.spread({ ...step, wasm: twin, setUp, fraction });
    }
    products += count * run.centers.length;
    if (last || products >= TICK_PRODUCTS) await cpu.progress.tick(fraction(count));
    products %= TICK_PRODUCTS;
    if (last) break;
    const settled = kernel.changedCells() === 0;
    const shift = kernel.endUpdate(Number(rules.hartigan ?? false)) * unit * unit;
    iterations++;
    if (rules.stopWhenEmpty && kernel.emptyCells() > 0) break;
    last = settled || shift < run.tolerance || iterations === run.maxIterations;
  }
  return {
    labels: searcher.readLabels(cpu.words(started.labels, count)),
    centers: scaled(cpu.floats(started.centers, run.centers.length).slice(), unit),
    iterations,
  };
}

export async function lloydOnCpu(
  cpu: CpuSession,
  points: PointSet,
  runs: readonly LloydRun[],
  rules: LloydRules,
): Promise<LloydResult[]> {
  const { unit } = commonKeys(points, runs);
  const byBoxes = prefersBoxes(points, runs, rules, cpu.tuning, CENTERS_FOR_TREE);
  const searcher = await (byBoxes ? boxSearcher : rowSearcher)(cpu, points, rules, unit);
  const setting = { cpu, kernel: await cpu.load(twin), points, rules, unit, searcher };
  const results: LloydResult[] = [];
  const progress = (done: number): number => (results.length + done) / runs.length;
  const variances = rules.relative ? columnVariances(points, rules.weights) : undefined;
  for (const run of runs) {
    const scale = variances ? mean(variances.subarray(run.firstColumn, run.firstColumn + rules.dims)) : 1;
    const absolute = { ...run, tolerance: run.tolerance * scale };
    results.push(await cpu.scoped(() => iterate(setting, absolute, progress)));
  }
  return results;
}
