import type { Engine } from '../../backend/engine.ts';
import { project } from '../../backend/passes/linear/project.ts';
import { requireRoom } from '../../data/limits.ts';
import { type PointSet, pointSet } from '../../data/point-set.ts';
import type { Random } from '../../math/random.ts';

export const PROJECTION_KINDS = ['gaussian', 'sparse', 'columns'] as const;
export type ProjectionKind = (typeof PROJECTION_KINDS)[number];

/** A linear map to `dims` columns. Plain data, made on the host, and so the same for both backends. */
export interface Projection {
  readonly dims: number;
  /** A row for each new column, with an entry for each old one. */
  readonly axes: Float32Array;
  /** The old columns that are kept, if that is all that it does. */
  readonly columns?: Uint32Array;
}

/** Achlioptas's choice. */
const SPARSE_DENSITY = 1 / 3;

function emptyAxes(from: number, to: number): Float32Array {
  requireRoom('The matrix of the projection', 4 * from * to, 'Ask for fewer columns.');
  return new Float32Array(from * to);
}

/** Normal entries, scaled so that squared distances are kept on average. */
export function gaussianProjection(random: Random, from: number, to: number): Projection {
  return { dims: to, axes: emptyAxes(from, to).map(() => random.normal() / Math.sqrt(to)) };
}

/** A share `density` of the entries are ±1 and the rest 0, scaled likewise. Density 1 gives plain signs. */
export function sparseProjection(
  random: Random,
  from: number,
  to: number,
  density = SPARSE_DENSITY,
): Projection {
  const size = 1 / Math.sqrt(density * to);
  const signed = (): number => (random.uniform() < 0.5 ? -size : size);
  const axes = emptyAxes(from, to).map(() => (random.uniform() < density ? signed() : 0));
  for (let at = 0; at < axes.length; at += from) {
    // An axis of zeros would give a column of zeros.
    if (axes.subarray(at, at + from).every((entry) => entry === 0)) axes[at + random.below(from)] = signed();
  }
  return { dims: to, axes };
}

/** `to` different columns, or all if there are no more, in their order and not rescaled. */
function columnProjection(random: Random, from: number, to: number): Projection {
  const columns = random.sample(from, to);
  const axes = emptyAxes(from, columns.length);
  columns.forEach((column, axis) => {
    axes[axis * from + column] = 1;
  });
  return { dims: columns.length, axes, columns };
}

export function drawProjection(
  random: Random,
  from: number,
  to: number,
  kind: ProjectionKind = 'gaussian',
  density?: number,
): Projection {
  if (kind === 'sparse') return sparseProjection(random, from, to, density);
  return (kind === 'columns' ? columnProjection : gaussianProjection)(random, from, to);
}

function selectColumns({ data, dims, count }: PointSet, columns: Uint32Array): Float32Array {
  const selected = new Float32Array(count * columns.length);
  for (let row = 0, to = 0; row < count; row++) {
    for (let i = 0; i < columns.length; i++) selected[to++] = data[row * dims + columns[i]];
  }
  return selected;
}

/** The projected points, as a Euclidean set for further passes. */
export async function projectPoints(
  engine: Engine,
  points: PointSet,
  projection: Projection,
): Promise<PointSet> {
  const { dims, axes, columns } = projection;
  return pointSet(columns ? selectColumns(points, columns) : await project(engine, points, axes), dims);
}
