import { Random } from '../math/random.ts';

export interface Generated {
  data: Float32Array;
  dims: number;
  /** The blob that each point was drawn from, or its class. */
  truth: Int32Array;
}

interface Blobs {
  dims: number;
  blobs: number;
  deviation: number;
  /** Centres are uniform from 0 to this, on every axis. */
  extent: number;
}

/** The centres are drawn first, so every size samples the same blobs. */
export function gaussianBlobs({ dims, blobs, deviation, extent }: Blobs) {
  return (count: number, seed = 1): Generated => {
    const random = new Random(seed);
    const centers = Float64Array.from({ length: blobs * dims }, () => random.uniform() * extent);
    const truth = Int32Array.from({ length: count }, () => random.below(blobs));
    const data = new Float32Array(count * dims);
    for (let row = 0; row < count; row++) {
      for (let axis = 0; axis < dims; axis++) {
        data[row * dims + axis] = centers[truth[row] * dims + axis] + deviation * random.normal();
      }
    }
    return { data, dims, truth };
  };
}
