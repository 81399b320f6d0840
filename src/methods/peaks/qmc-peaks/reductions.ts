import type { Engine } from '../../../backend/engine.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { countDistinct } from '../../../data/copies.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { type PointSet, pointSet, sampleRows, selectRows } from '../../../data/point-set.ts';
import type { Random } from '../../../math/random.ts';
import { type Encoder, encode } from '../../../models/encoded.ts';
import { principalAxes } from '../../../stages/reduce/principal-axes.ts';
import { fitAutoEncoder } from './auto-encoder.ts';
import { fitTsne, PERPLEXITY } from './tsne.ts';

/** The points in fewer columns, and the way there for new points, unless they stayed as they were. */
export interface Reduction {
  readonly embedding: PointSet;
  readonly encoder?: Encoder;
  /** Rows that lend their place to the points nearest to them. */
  readonly landmarks?: Uint32Array;
  /** The row of each point's nearest landmark: the same for all copies, although they drift apart in the map. */
  readonly standIns?: Int32Array;
}

interface ReductionRequest {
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
    const size = Math.min(sampleSize, points.count);
    refuseAbove('The sample of t-SNE', size, LANDMARKS.most, `a smaller "sampleSize", or reduce: 'pca'`);
    const landmarks = random.sample(points.count, size);
    const chosen = selectRows(points, landmarks);
    const map = size > 1 ? await fitTsne(engine, chosen, dims, random) : new Float32Array(dims);
    const { indices } = await findNeighbors(engine, chosen, 1, points);
    const standIns = indices.map((landmark) => landmarks[landmark]);
    // Among few places, the spread of each one's copies would outweigh the gaps between them.
    if (countDistinct(chosen) > PERPLEXITY)
      for (const [landmark, row] of landmarks.entries()) indices[row] = landmark;
    return { embedding: selectRows(pointSet(map, dims), indices), landmarks, standIns };
  },
  none: async (_, points) => ({ embedding: points }),
} satisfies Record<string, Reducer>;
