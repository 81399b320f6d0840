import { meetings } from '../backend/workload.ts';
import { optionError } from '../data/errors.ts';
import { requireRoom } from '../data/limits.ts';
import { defineFunction } from '../define/function.ts';
import { choice, integer, number } from '../define/options.ts';
import { dot, rowsOf, toNested } from '../math/matrix.ts';
import { Random } from '../math/random.ts';
import { drawProjection, PROJECTION_KINDS, projectPoints } from '../stages/reduce/projection.ts';

interface ProjectedPoints {
  /** The projected points, flat and in row order. With `dims`, it serves as points. */
  readonly data: Float32Array | Float64Array;
  /** The columns of `data`. */
  readonly dims: number;
  /** The random matrix: a row for each of those columns. */
  readonly matrix: number[][];
}

/** Puts back what the frame took off. It was taken off because an f32 could not hold it as well. */
function withOffsets(data: Float32Array, offsets: number[]): Float32Array | Float64Array {
  if (offsets.every((offset) => offset === 0)) return data;
  requireRoom('The projected points', 8 * data.length, 'Ask for fewer columns.');
  const moved = new Float64Array(data.length);
  for (let i = 0; i < data.length; i++) moved[i] = data[i] + offsets[i % offsets.length];
  return moved;
}

/** @see D. Achlioptas, "Database-friendly random projections: Johnson-Lindenstrauss with binary coins", Journal of Computer and System Sciences 66 (4), 2003 */
export const randomProjection = defineFunction({
  name: 'randomProjection',
  summary: 'The points times a random matrix: fewer columns, nearly the same distances',
  options: {
    dims: integer({ required: true, min: 1, help: 'Columns of the result' }),
    kind: choice(PROJECTION_KINDS, {
      default: 'gaussian',
      help: 'A matrix of normal entries, one of zeros and ±1, or a subset of the columns',
    }),
    density: number({
      above: 0,
      max: 1,
      help: `For 'sparse': the share of entries that are not zero; by default 1/3`,
    }),
  },
  rowFields: { data: 'perPoint' },
  workload: (points, { dims }) => [meetings(points, dims), { words: points.count * dims }],
  async run({ engine, points, frame }, { dims, kind, density, seed }): Promise<ProjectedPoints> {
    if (kind === 'columns' && dims > points.dims) {
      throw optionError('dims', `is ${dims}, but there are only ${points.dims} columns to choose from`);
    }
    if (density !== undefined && kind !== 'sparse') throw optionError('density', `needs kind: 'sparse'`);
    const projection = drawProjection(new Random(seed), points.dims, dims, kind, density);
    const { data } = await engine.stage('project', 1, () => projectPoints(engine, points, projection));
    const offsets = rowsOf(projection.axes, points.dims).map((axis) => dot(axis, frame.origin));
    return { data: withOffsets(data, offsets), dims, matrix: toNested(projection.axes, points.dims) };
  },
});
