// Options that depend on the points, for a job's `optionsFor`.

import { toNested } from '../src/math/matrix.ts';
import type { Generated } from '../src/measure/blobs.ts';

export const firstRowsAsCenters =
  (k: number) =>
  ({ data, dims }: Generated) => ({ centers: toNested(data.subarray(0, k * dims), dims) });

/** The radius that holds about as many of the cloud's points as 0.4 does among a million. */
export const evenRadius = ({ truth }: Generated) => ({
  radius: Number((0.4 * Math.cbrt(1e6 / truth.length)).toPrecision(3)),
});
