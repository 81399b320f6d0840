import { describe, expect, it } from 'vitest';
import { nearestNeighbors, randomProjection } from '../../src/index.ts';
import { dot, rowsOf } from '../../src/math/matrix.ts';
import { BACKENDS } from '../support/engines.ts';
import { uniform } from '../support/points.ts';

const MAP = [0.01, 0.02, 0.21, 0.22].map((y) => [512700, 5403547 + y]);

describe.each(BACKENDS)('randomProjection on %s', (backend) => {
  it.each(['gaussian', 'sparse'])('keeps distances with a %s matrix, which the seed fixes', async (kind) => {
    const points = uniform(12, 300);
    const { data, matrix } = await randomProjection(points, { dims: 200, kind, backend });
    const gap = ([first, ...rest], row) => Math.hypot(...first.map((value, i) => value - rest[row][i]));
    for (let row = 0; row < 11; row++) {
      expect(Math.abs(gap(rowsOf(data, 200), row) / gap(rowsOf(points.data, 300), row) - 1)).toBeLessThan(
        0.2,
      );
    }
    const drawn = async (seed) => (await randomProjection(points, { dims: 200, kind, seed })).matrix[0];
    expect(await drawn(0)).toEqual(matrix[0]);
    expect(await drawn(1)).not.toEqual(matrix[0]);
  });

  it.each(['gaussian', 'sparse', 'columns'])(
    'projects map coordinates as they were given: %s',
    async (kind) => {
      const result = await randomProjection(MAP, { dims: 2, kind, backend });
      const expected = MAP.flatMap((row) => result.matrix.map((axis) => dot(axis, row)));
      for (const [at, value] of expected.entries()) expect(result.data[at]).toBeCloseTo(value, 6);
    },
  );

  it('gives points, with NaN for skipped rows', async () => {
    const result = await randomProjection([[1, Number.NaN], ...MAP], { dims: 3, invalid: 'skip', backend });
    const { indices } = await nearestNeighbors(result, { neighbors: 1, invalid: 'skip' });
    expect(Array.from(indices)).toEqual([-1, 2, 1, 4, 3]);
  });
});

it('refuses options that cannot be met', async () => {
  await expect(randomProjection(MAP, { dims: 3, kind: 'columns' })).rejects.toThrow('only 2 columns');
  await expect(randomProjection(MAP, { dims: 1, density: 0.5 })).rejects.toThrow('"density"');
});
