import { type Context, DeviceContext } from '../backend/context.ts';
import type { Engine } from '../backend/engine.ts';
import type { ProgressReport } from '../backend/progress.ts';
import { SCALES } from '../data/frame.ts';
import { METRICS } from '../data/metric.ts';
import type { PointShape } from '../data/point-set.ts';
import { isNumberList } from '../data/rows.ts';
import { choice, custom, integer } from './options.ts';

export const metricOption = choice(METRICS, {
  default: 'euclidean',
  help: 'How distance is measured; haversine takes longitude and latitude, and gives metres',
});
export const scaleOption = choice(SCALES, {
  default: 'none',
  help: 'Rescales each column first; distances are then in the scaled units',
});
export const invalidOption = choice(['error', 'skip'], {
  default: 'error',
  help: 'What to do with a row that is not finite; a skipped row gets −1',
});
export const weightsOption = custom({
  help: 'How much each point counts',
  expects: 'a list with one number for each row',
  accepts: isNumberList,
});

/** The options of every function that runs passes. */
export const callOptions = {
  backend: choice(['auto', 'gpu', 'cpu'], {
    default: 'auto',
    help: `Where the heavy work runs; 'gpu' fails if there is none`,
  }),
  context: custom({
    kind: 'runtime',
    help: 'Shares a device and its compiled kernels between calls',
    expects: 'what createContext() gave',
    accepts: (value): value is Context => value instanceof DeviceContext,
  }),
  signal: custom({
    kind: 'runtime',
    help: 'Stops the call when aborted',
    expects: 'an AbortSignal',
    accepts: (value): value is AbortSignal => typeof (value as AbortSignal | null)?.aborted === 'boolean',
  }),
  onProgress: custom({
    kind: 'runtime',
    help: 'Called with { stage, fraction } as the work goes on',
    expects: 'a function',
    accepts: (value): value is (report: ProgressReport) => void => typeof value === 'function',
  }),
};

export const seedOption = integer({
  default: 0,
  min: 0,
  max: Number.MAX_SAFE_INTEGER,
  help: 'Seeds every random draw',
});

/** `k` for a method that cannot find the number of clusters itself. */
export const requiredKOption = integer({ required: true, min: 1, help: 'Number of clusters' });
export const kOption = integer({ min: 1, help: 'Number of clusters; estimated if not given' });

/** The given number of neighbours, or else the default, cut down to the other points that there are. */
export function neighborCount(
  engine: Engine,
  points: PointShape,
  given: number | undefined,
  byDefault: number,
): number {
  const others = points.count - 1;
  if (given !== undefined && given > others) {
    engine.warn(`Option "neighbors" is ${given}, but each point has only ${others} others.`);
  }
  return Math.min(given ?? byDefault, others);
}
