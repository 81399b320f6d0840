import { Random } from '../src/math/random.ts';
import { fashion } from './fashion.ts';
import type { Generated } from './generated.ts';
import { tracks } from './tracks.ts';

interface Blobs {
  dims: number;
  blobs: number;
  deviation: number;
  /** Centres are uniform from 0 to this, on every axis. */
  extent: number;
}

/** The centres are drawn first, so every size samples the same blobs. */
function gaussianBlobs({ dims, blobs, deviation, extent }: Blobs) {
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

export const generators = {
  cloud: gaussianBlobs({ dims: 3, blobs: 50, deviation: 2, extent: 100 }),
  wide: gaussianBlobs({ dims: 64, blobs: 100, deviation: 1, extent: 4 }),
  embeddings: gaussianBlobs({ dims: 768, blobs: 100, deviation: 1, extent: 4 }),
  fashion,
  tracks,
};
