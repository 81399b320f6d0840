import { expect, it } from 'vitest';
import { kMeans } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';

it.each([1, 2, 3, 4])(
  'numbers the clusters alike on both backends when restarts tie, with seed %i',
  async (seed) => {
    const random = new Random(seed);
    const points = [240, 180, 120, 60].flatMap((size, blob) =>
      Array.from({ length: size }, () => [12 * blob + random.normal(), 3 * (blob % 2) + random.normal()]),
    );
    const onGpu = await kMeans(points, { k: 3, restarts: 10, backend: 'gpu' });
    const onCpu = await kMeans(points, { k: 3, restarts: 10, backend: 'cpu' });
    expect(onGpu.labels).toEqual(onCpu.labels);
  },
);
