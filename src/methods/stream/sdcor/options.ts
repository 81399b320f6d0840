import { optionError } from '../../../data/errors.ts';
import { choice, custom, integer, number, type Resolved } from '../../../define/options.ts';
import type { ChunkPlace } from '../../../define/source-reader.ts';

/** If it gives a promise, the next chunk waits for it. */
type ScoreSink = (scores: Float32Array, place: Pick<ChunkPlace, 'firstRow'>) => unknown;

export const sdcorOptions = {
  contamination: number({
    min: 0,
    below: 1,
    help: 'This share of the points, by highest score, gets the label −1',
  }),
  sampleSize: integer({
    min: 1,
    help: 'Points on which the clusters are found; by default 0.5%, from 2000 to 20,000, and 50 a column',
  }),
  sampleRate: number({ above: 0, max: 1, help: 'Instead of sampleSize: their share of all points' }),
  radius: number({
    above: 0,
    below: Infinity,
    help: 'Of DBSCAN on the sample; found by "tuning" if not given',
  }),
  minPoints: integer({
    min: 1,
    help: 'Of DBSCAN, the point itself counted; by default the most of 4, twice the columns and ln n',
  }),
  tuning: choice(['knee', 'pso'], {
    default: 'knee',
    help: 'Finds the radius at the knee of the neighbour distances, or with minPoints by a particle swarm',
  }),
  radiusRatio: number({
    formerly: 'epsRatio',
    default: 0.5,
    above: 0,
    below: Infinity,
    help: 'The share of the radius that DBSCAN gets after the sample',
  }),
  chunks: integer({
    default: 10,
    min: 1,
    help: 'Equal runs of rows, after each of which the model is updated',
  }),
  memberDeviations: number({
    formerly: 'alpha',
    default: 2,
    above: 0,
    help: 'A minicluster takes points within this many deviations times √axes',
  }),
  shapeDeviations: number({
    formerly: 'beta',
    default: 2,
    above: 0,
    help: 'The same bound, for the points from which a final shape is estimated',
  }),
  varianceShare: number({
    default: 1,
    above: 0,
    max: 1,
    help: 'Distances use the leading axes that hold this share; try 0.9 above 30 columns',
  }),
  minClusterRatio: number({
    default: 0.1,
    min: 0,
    max: 1,
    help: 'A cluster of the sample below this share of the biggest counts as outliers',
  }),
  maxParts: integer({
    default: 16,
    min: 1,
    help: 'The most miniclusters that a wide group of leftover points is split into',
  }),
  onScores: custom({
    kind: 'runtime',
    help: `Called with each chunk's scores and { firstRow }; the result's own "scores" is then empty`,
    expects: 'a function',
    accepts: (value): value is ScoreSink => typeof value === 'function',
  }),
};
export type Options = Resolved<typeof sdcorOptions> & { readonly seed: number };

export function checkOptions({ sampleSize, sampleRate, radius, tuning }: Options): void {
  if (sampleSize !== undefined && sampleRate !== undefined)
    throw optionError('sampleRate', 'cannot be given with "sampleSize"');
  if (radius !== undefined && tuning === 'pso')
    throw optionError('radius', `cannot be given with tuning: 'pso', which searches for it`);
}

export function sampleSizeOf({ sampleSize, sampleRate }: Options, rowCount: number, dims: number): number {
  const usual = Math.max(2000, 50 * dims, Math.min(20_000, Math.ceil(0.005 * rowCount)));
  return Math.min(rowCount, sampleSize ?? (sampleRate ? Math.ceil(sampleRate * rowCount) : usual));
}
