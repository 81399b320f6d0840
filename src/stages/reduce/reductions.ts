import type { Engine } from '../../backend/engine.ts';
import { findNeighbors } from '../../backend/passes/neighbors.ts';
import { firstCopies } from '../../data/copies.ts';
import { refuseAbove } from '../../data/limits.ts';
import { type PointSet, pointSet, sampleRows, selectRows } from '../../data/point-set.ts';
import { indicesWhere } from '../../math/order.ts';
import type { Random } from '../../math/random.ts';
import { type Encoder, encode } from '../../models/encoded.ts';
import { principalAxes } from '../principal-axes.ts';
import { fitAutoEncoder } from './auto-encoder.ts';
import { fitTsne } from './tsne.ts';

/** The points in fewer columns, and the way there for new points, unless they stayed as they were. */
export interface Reduction {
  readonly embedding: PointSet;
  readonly encoder?: Encoder;
  /** Rows that lend their place to the points nearest to them. */
  readonly landmarks?: Uint32Array;
}

export interface ReductionRequest {
  readonly dims: number;
  readonly sampleSize?: number;
  readonly random: Random;
}

type Reducer = (engine: Engine, points: PointSet, request: ReductionRequest) => Promise<Reduction>;

const TRAINING_POINTS = 50_000;
const LANDMARKS = { usual: 5000, most: 20_000 };

export const REDUCTIONS = {
  async pca(engine, points, { dims }) {
    if (dims === points.dims) return { embedding: points };
    const { mean, axes } = await principalAxes(engine, points, Math.min(dims, points.count));
    // Fewer points than axes leave the last ones zero.
    const encoder = { center: mean, axes: new Float64Array(dims * points.dims) };
    encoder.axes.set(axes);
    return { embedding: await encode(engine, points, encoder), encoder };
  },
  async ae(engine, points, { dims, sampleSize = TRAINING_POINTS, random }) {
    const encoder = await fitAutoEncoder(engine, sampleRows(points, sampleSize, random), dims, random);
    return { embedding: await encode(engine, points, encoder), encoder };
  },
  async tsne(engine, points, { dims, sampleSize = LANDMARKS.usual, random }) {
    // Copies as landmarks would drift apart.
    const first = firstCopies(points);
    const distinct = indicesWhere(points.count, (row) => first[row] === row);
    const size = Math.min(sampleSize, distinct.length);
    refuseAbove('The sample of t-SNE', size, LANDMARKS.most, `a smaller "sampleSize", or reduce: 'pca'`);
    const landmarks = random.sample(distinct.length, size).map((pick) => distinct[pick]);
    const chosen = selectRows(points, landmarks);
    const map = size > 1 ? await fitTsne(engine, chosen, dims, random) : new Float32Array(dims);
    const { indices } = await findNeighbors(engine, chosen, 1, points);
    return { embedding: selectRows(pointSet(map, dims), indices), landmarks };
  },
  none: async (_, points) => ({ embedding: points }),
} satisfies Record<string, Reducer>;
