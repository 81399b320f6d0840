import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { Generated } from '../src/measure/blobs.ts';

const FOLDER = '/usr/share/datasets/fashion-mnist';
const PIXELS = 28 * 28;

/** The training part and then the test part, without their headers. */
function readParts(name: string, headerBytes: number): Buffer {
  return Buffer.concat(
    ['train', 't10k'].map((part) =>
      gunzipSync(readFileSync(`${FOLDER}/${part}-${name}-ubyte.gz`)).subarray(headerBytes),
    ),
  );
}

/** The first `count` images of Fashion-MNIST (Xiao, Rasul and Vollgraf, 2017). */
export function fashion(count: number): Generated {
  if (!existsSync(FOLDER)) throw new Error('This job needs the Debian package dataset-fashion-mnist.');
  const labels = readParts('labels-idx1', 8);
  if (count > labels.length) throw new Error(`Fashion-MNIST has ${labels.length} images, not ${count}.`);
  return {
    data: new Float32Array(readParts('images-idx3', 16).subarray(0, count * PIXELS)),
    dims: PIXELS,
    truth: new Int32Array(labels.subarray(0, count)),
  };
}
