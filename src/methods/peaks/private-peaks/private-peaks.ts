// Not made by `defineMethod`: its frame, its errors, its warnings and its choice of backend all depend
// on the exact rows. Here nothing does but the noisy counts, the labels of the rows and the clock.

import { Call, type CallReport } from '../../../backend/call.ts';
import { walks } from '../../../backend/workload.ts';
import { MassifError, optionError } from '../../../data/errors.ts';
import { prepare } from '../../../data/prepare.ts';
import {
  type DevicePoints,
  type FlatPoints,
  inputError,
  isNumberList,
  type Points,
  type Rows,
} from '../../../data/rows.ts';
import { callOptions, kOption } from '../../../define/common-options.ts';
import { type ClusterResult, checkK, labelBufferOption, shortfallWarnings } from '../../../define/method.ts';
import {
  choice,
  custom,
  flag,
  type Given,
  integer,
  number,
  type Option,
  type Resolved,
  resolveOptions,
} from '../../../define/options.ts';
import { secureWords, type WordSource } from '../../../math/discrete-laplace.ts';
import { Random } from '../../../math/random.ts';
import type { Peaks } from '../density-peaks/density-peaks.ts';
import { callerMidpoint, gridPeaks } from './grid-peaks.ts';
import { type Bounds, countWithNoise, type NoisyGrid, USUAL_MOST_CELLS } from './noisy-grid.ts';

/** `labels` and `timings` are outside the guarantee. All else may be published. */
export interface PrivatePeaks extends ClusterResult {
  /** The midpoint of each cluster's peak cell. */
  readonly centers: number[][];
  /** The budget that was spent. */
  readonly epsilon: number;
  /** 'none' if a `seed` was given, and then no field is safe to publish. */
  readonly privacy: 'differential' | 'none';
  /** The clustering of the cells, which `choosePeaks` can cut again at no cost to the budget. */
  readonly grid: Omit<NoisyGrid, 'countEpsilon'> & Peaks & CallReport;
}

const MOST_COLUMNS = 6;
const MOST_CELLS = 2 ** 18;
/** A narrower column could have cells of no width. */
const LEAST_WIDTH = 1e-300;
const SEEDED = 'Option "seed" makes the noise predictable, so this result gives no privacy. Leave it out.';
const DIAGNOSED = 'With "diagnose", errors and warnings tell of the exact rows. Do not publish them.';

function isBounds(value: unknown): value is Bounds {
  const isInterval = (ends: unknown): boolean =>
    isNumberList(ends) &&
    ends.length === 2 &&
    ends[1] - ends[0] >= LEAST_WIDTH &&
    Number.isFinite(ends[1] - ends[0]);
  const fits = Array.isArray(value) && value.length > 0 && value.length <= MOST_COLUMNS;
  return fits && Array.from(value).every(isInterval);
}

const schema = {
  epsilon: number({ required: true, min: 1e-9, help: 'The whole privacy budget of this call' }),
  bounds: {
    ...custom({
      help: 'The public range of each column. Never take it from the data',
      expects: `a finite [low, high] with low below high for each column, at most ${MOST_COLUMNS}`,
      accepts: isBounds,
    }),
    required: true,
  } as Option<Bounds>,
  k: kOption,
  cells: integer({
    min: 1,
    max: USUAL_MOST_CELLS,
    help: 'Cells along each axis; from a noisy count of the rows if not given',
  }),
  seed: integer({
    min: 0,
    max: Number.MAX_SAFE_INTEGER,
    help: 'For tests only: repeatable noise, which voids the guarantee',
  }),
  diagnose: flag('Reports faults of the rows as other methods do; such reports are outside the guarantee'),
  invalid: choice(['error', 'skip'], {
    default: 'skip',
    help: `What to do with a row that is not finite; 'error' needs "diagnose"`,
  }),
  scale: choice(['none'], {
    default: 'none',
    help: 'The bounds scale the columns; a fitted scale would leak',
  }),
  ...callOptions,
  labelBuffer: labelBufferOption,
};
type Options = Resolved<typeof schema>;

function checkOptions({ bounds, cells = 1, invalid, diagnose }: Options): void {
  if (invalid === 'error' && !diagnose)
    throw optionError('invalid', `can be 'error' only with diagnose: true, since the error tells of a row`);
  if (cells ** bounds.length <= MOST_CELLS) return;
  const problem = `Option "cells" makes a grid of ${cells ** bounds.length}, and privatePeaks takes ${MOST_CELLS}`;
  throw new MassifError('TOO_LARGE', `${problem}. Lower it, or leave it out.`);
}

function isEmpty(points: Points): boolean {
  if (Array.isArray(points)) return points.length === 0;
  return (points as FlatPoints | null)?.data?.length === 0 || (points as DevicePoints | null)?.count === 0;
}

/** Refusing a table of no rows would tell it from a table of one. */
async function readAnyRows(call: Call, points: Points, { bounds, diagnose }: Options): Promise<Rows> {
  if (isEmpty(points) && !diagnose) return { data: new Float64Array(), dims: bounds.length, count: 0 };
  const rows = await call.rows(points);
  if (rows.dims === bounds.length) return rows;
  throw inputError(`The points have ${rows.dims} columns, but "bounds" has ${bounds.length}. Give one each.`);
}

/** Throws and warns as every other method would. */
function diagnosis(rows: Rows, { invalid, k }: Options): string[] {
  const { points, warnings } = prepare(rows, { invalid });
  checkK(k, points.count);
  return [DIAGNOSED, ...warnings];
}

function noiseSource(seed: number | undefined): WordSource {
  if (seed === undefined) return secureWords();
  const random = new Random(seed);
  return () => random.word();
}

async function run(points: Points, given?: Given<typeof schema>): Promise<PrivatePeaks> {
  const options = resolveOptions('privatePeaks', schema, given);
  const { epsilon, k, seed, labelBuffer } = options;
  checkOptions(options);
  const bounds = options.bounds.map(([low, high]) => [low, high] as const);
  const call = new Call(options);
  const rows = await readAnyRows(call, points, options);
  const ofRows = options.diagnose ? diagnosis(rows, options) : [];

  // Before the budget is spent. Like the labels, the buffer's size is outside the guarantee.
  if (labelBuffer) call.checkLabelBuffer(labelBuffer, rows.count);
  const cells = { count: USUAL_MOST_CELLS, dims: bounds.length };

  // Kept across a second attempt on the CPU: the budget is spent once.
  let counted: Awaited<ReturnType<typeof countWithNoise>> | undefined;
  const [{ grid, cellOf, peaks }, report] = await call.run(
    // Its time tells of the rows, so it must not sway a later choice of backend.
    { name: 'privatePeaks', ...cells, parts: [walks(cells, 16, 3)], isUntimed: true },
    async (engine) => {
      counted ??= await engine.stage('counts', 0.6, () =>
        countWithNoise(engine, rows, { ...options, bounds }, noiseSource(seed)),
      );
      const { grid, cellOf } = counted;
      const peaks = await engine.stage('peaks', 0.4, () => gridPeaks(engine, grid, k), 3);
      for (const warning of shortfallWarnings(k, peaks.clusterCount)) engine.warn(warning);
      return { grid, cellOf, peaks };
    },
    seed === undefined ? [] : [SEEDED],
  );
  const labels = cellOf.map((cell) => (cell < 0 ? -1 : peaks.labels[cell]));
  if (labelBuffer) await call.writeLabels(labels, labelBuffer);
  return {
    labels,
    clusterCount: peaks.clusterCount,
    centers: Array.from(peaks.centers, (cell) => callerMidpoint(grid, cell)),
    epsilon,
    privacy: seed === undefined ? 'differential' : 'none',
    grid: { bounds, cells: grid.cells, counts: grid.counts, ...peaks, ...report, timings: {} },
    model: peaks.model,
    ...report,
    warnings: [...report.warnings, ...ofRows],
  };
}

const definition = {
  name: 'privatePeaks',
  summary: 'Density peaks on a grid of noisy counts, whose model is differentially private',
  citation:
    'After A. Rodriguez and A. Laio, Science 344 (6191), 2014, with the exact sampler of C. Canonne, G. Kamath and T. Steinke, 2020',
  options: schema,
};

export const privatePeaks = /* @__PURE__ */ Object.assign(run, { definition });
