import { gaussianBlobs } from '../src/measure/blobs.ts';
import { fashion } from './fashion.ts';
import { tracks } from './tracks.ts';

export const generators = {
  cloud: gaussianBlobs({ dims: 3, blobs: 50, deviation: 2, extent: 100 }),
  wide: gaussianBlobs({ dims: 64, blobs: 100, deviation: 1, extent: 4 }),
  embeddings: gaussianBlobs({ dims: 768, blobs: 100, deviation: 1, extent: 4 }),
  fashion,
  tracks,
};
