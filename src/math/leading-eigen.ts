// A few eigenvectors of a large symmetric matrix. The reflections and rotations that make it diagonal
// are recorded, and undone on the wanted vectors alone. Accumulating them for all vectors, as general
// libraries do, takes most of their time. The steps are those of Golub and Van Loan, section 8.3.

import { dot, type Eigenpairs, fixSign, rowsOf, transpose } from './matrix.ts';
import { descendingOrder } from './order.ts';

type Tick = (done: number) => Promise<void>;

/** Rotations of rows `first` and `first` + 1, and so on down: a cosine and a sine for each. */
interface Sweep {
  readonly first: number;
  readonly turns: Float64Array;
}

/** In a matrix whose largest entry is 1, a row shorter than this is only rounding. */
const NEGLIGIBLE = 1e-30;

/** Makes the leading square of the lower triangle H × A × H, where H = I − normal × normalᵀ. */
function reflect(rows: Float64Array[], normal: Float64Array): void {
  const image = new Float64Array(normal.length);
  for (let i = 0; i < normal.length; i++) {
    const row = rows[i];
    const along = normal[i];
    let total = row[i] * along;
    for (let j = 0; j < i; j++) {
      total += row[j] * normal[j];
      image[j] += row[j] * along;
    }
    image[i] += total;
  }
  const overlap = dot(image, normal) / 2;
  for (let i = 0; i < normal.length; i++) {
    const row = rows[i];
    const along = normal[i];
    const moved = image[i] - overlap * along;
    image[i] = moved;
    for (let j = 0; j <= i; j++) row[j] -= along * image[j] + moved * normal[j];
  }
}

/** Gives the off-diagonal. Each row keeps the normal of its reflection before the diagonal. */
async function makeTridiagonal(rows: Float64Array[], tick: Tick): Promise<Float64Array> {
  const offDiagonal = new Float64Array(rows.length);
  for (let row = rows.length - 1; row > 0; row--) {
    const normal = rows[row].subarray(0, row);
    const length = Math.sqrt(dot(normal, normal));
    if (length < NEGLIGIBLE) {
      normal.fill(0);
      continue;
    }
    offDiagonal[row - 1] = normal[row - 1] > 0 ? -length : length;
    normal[row - 1] -= offDiagonal[row - 1];
    const scale = Math.sqrt(2 / dot(normal, normal));
    for (let i = 0; i < row; i++) normal[i] *= scale;
    reflect(rows, normal);
    await tick(0.8 * (1 - (row / rows.length) ** 3));
  }
  return offDiagonal;
}

/** One implicit QR step with Wilkinson's shift, on rows `first` to `last`. */
function sweep(diagonal: Float64Array, offDiagonal: Float64Array, first: number, last: number): Sweep {
  const turns = new Float64Array(2 * (last - first));
  const half = (diagonal[last - 1] - diagonal[last]) / 2;
  const root = Math.hypot(half, offDiagonal[last - 1]);
  let kept =
    diagonal[first] - diagonal[last] + offDiagonal[last - 1] ** 2 / (half < 0 ? half - root : half + root);
  let bulge = offDiagonal[first];
  for (let i = first; i < last; i++) {
    const length = Math.sqrt(kept * kept + bulge * bulge);
    const cosine = length > 0 ? kept / length : 1;
    const sine = length > 0 ? bulge / length : 0;
    if (i > first) offDiagonal[i - 1] = length;
    const gap = diagonal[i + 1] - diagonal[i];
    const change = sine * (sine * gap + 2 * cosine * offDiagonal[i]);
    diagonal[i] += change;
    diagonal[i + 1] -= change;
    offDiagonal[i] = cosine * sine * gap + (cosine * cosine - sine * sine) * offDiagonal[i];
    kept = offDiagonal[i];
    if (i + 1 < last) {
      bulge = sine * offDiagonal[i + 1];
      offDiagonal[i + 1] *= cosine;
    }
    turns[2 * (i - first)] = cosine;
    turns[2 * (i - first) + 1] = sine;
  }
  return { first, turns };
}

function makeDiagonal(diagonal: Float64Array, offDiagonal: Float64Array): Sweep[] {
  const sweeps: Sweep[] = [];
  const coupled = (i: number): boolean =>
    Math.abs(offDiagonal[i]) > Number.EPSILON * (Math.abs(diagonal[i]) + Math.abs(diagonal[i + 1]) + 1);
  for (let last = diagonal.length - 1; last > 0; ) {
    let first = last;
    while (first > 0 && coupled(first - 1)) first--;
    if (first === last) last--;
    else sweeps.push(sweep(diagonal, offDiagonal, first, last));
  }
  return sweeps;
}

/** `columns` has a row for each coordinate, and a column for each of `count` vectors. */
function undoSweep({ first, turns }: Sweep, columns: Float64Array, count: number): void {
  for (let turn = turns.length / 2 - 1; turn >= 0; turn--) {
    const cosine = turns[2 * turn];
    const sine = turns[2 * turn + 1];
    for (let at = (first + turn) * count, end = at + count; at < end; at++) {
      const upper = columns[at];
      columns[at] = cosine * upper - sine * columns[at + count];
      columns[at + count] = sine * upper + cosine * columns[at + count];
    }
  }
}

/** The `count` largest eigenvalues of a symmetric matrix, with their vectors. Time grows with size³. */
export async function leadingEigen(
  matrix: Float64Array,
  size: number,
  count: number,
  tick: Tick,
): Promise<Eigenpairs> {
  const largest = matrix.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0) || 1;
  const rows = rowsOf(
    matrix.map((entry) => entry / largest),
    size,
  );
  const offDiagonal = await makeTridiagonal(rows, tick);
  const diagonal = Float64Array.from(rows, (row, i) => row[i]);
  const sweeps = makeDiagonal(diagonal, offDiagonal);
  const order = descendingOrder(diagonal).subarray(0, count);

  const columns = new Float64Array(size * count);
  order.forEach((index, rank) => {
    columns[index * count + rank] = 1;
  });
  for (const done of sweeps.reverse()) {
    undoSweep(done, columns, count);
    await tick(0.85);
  }
  const vectors = transpose(columns, count);
  const normals = rows.map((row, i) => row.subarray(0, i));
  for (const vector of rowsOf(vectors, size)) {
    for (const normal of normals) {
      const along = dot(normal, vector);
      for (let i = 0; i < normal.length; i++) vector[i] -= along * normal[i];
    }
    fixSign(vector);
    await tick(0.95);
  }
  return { values: Float64Array.from(order, (index) => diagonal[index] * largest), vectors };
}
