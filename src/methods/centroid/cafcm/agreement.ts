import { symmetricEigen } from '../../../math/linear-algebra.ts';
import { dot, rowsOf } from '../../../math/matrix.ts';
import { addVotes } from '../../../models/votes.ts';

/** Far below f32's precision on purpose: in a very fuzzy partition, such small eigenvalues carry real clusters. */
const LEAST_EIGENVALUE = 1e-12;

/** leftᵀ × right, for two tables with a row for each of `count` points. */
function crossProducts(left: Float32Array | Float64Array, right: Float32Array, count: number): Float64Array {
  const [height, width] = [left.length / count, right.length / count];
  const products = new Float64Array(height * width);
  for (let row = 0; row < count; row++) {
    for (let i = 0; i < height; i++) {
      const factor = left[row * height + i];
      for (let j = 0; j < width; j++) products[i * width + j] += factor * right[row * width + j];
    }
  }
  return products;
}

/** The matrix that takes each point's ballot nearest to its row of `target`, by least squares. */
export function alignment(target: Float64Array, ballots: Float32Array, count: number): Float64Array {
  const choices = ballots.length / count;
  const { values, vectors } = symmetricEigen(crossProducts(ballots, ballots, count), choices);
  const cross = rowsOf(crossProducts(target, ballots, count), choices);
  const aligned = new Float64Array(cross.length * choices);
  rowsOf(vectors, choices).forEach((vector, rank) => {
    if (values[rank] <= LEAST_EIGENVALUE * values[0]) return;
    cross.forEach((row, cluster) => {
      const along = dot(row, vector) / values[rank];
      for (let i = 0; i < choices; i++) aligned[cluster * choices + i] += along * vector[i];
    });
  });
  return aligned;
}

/** The running sum of fuzzy partitions, each aligned to the mean of those before it. */
export class Agreement {
  readonly tally: Float64Array;
  readonly votes: Float64Array[] = [];
  private readonly width: number;

  /** `width` is the number of centres of the first partition. */
  constructor(count: number, width: number) {
    this.width = width;
    this.tally = new Float64Array(count * width);
  }

  add(ballots: Float32Array): void {
    const { tally, votes, width } = this;
    const vote =
      votes.length === 0
        ? new Float64Array(width * width).map((_, at) => Number(at % (width + 1) === 0))
        : alignment(tally, ballots, tally.length / width).map((entry) => entry / votes.length);
    addVotes(tally, width, vote, ballots);
    votes.push(vote);
  }
}
