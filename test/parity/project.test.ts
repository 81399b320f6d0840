import { expect, it } from 'vitest';
import { project } from '../../src/backend/passes/linear/project.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { Random } from '../../src/math/random.ts';
import { BLOCK_VARIANTS, onEngine } from '../support/engines.ts';

/** Points, columns, axes and magnitude. */
const SHAPES = [
  [1, 1, 1, 1],
  [300, 3, 2, 1e30],
  [77, 19, 13, 1e-25],
  [20, 130, 8, 1],
];

it.each(BLOCK_VARIANTS)('multiplies points by a matrix: $name', async (variant) => {
  const random = new Random(1);
  for (const [count, dims, width, magnitude] of SHAPES) {
    const draw = (length, size) => new Float32Array(length).map(() => size * random.normal());
    const points = pointSet(draw(count * dims, magnitude), dims);
    const axes = draw(width * dims, 1);
    const center = dims > 3 ? draw(dims, magnitude) : undefined;
    const found = await onEngine(variant, (engine) => project(engine, points, axes, center));
    expect(found).toHaveLength(count * width);
    found.forEach((value, at) => {
      const terms = Array.from({ length: dims }, (_, column) => {
        const coordinate = points.data[Math.floor(at / width) * dims + column] - (center?.[column] ?? 0);
        return coordinate * axes[(at % width) * dims + column];
      });
      const bound = 2 ** -23 * (dims + 2) * terms.reduce((total, term) => total + Math.abs(term), 0);
      expect(Math.abs(value - terms.reduce((total, term) => total + term))).toBeLessThanOrEqual(bound);
    });
  }
});
