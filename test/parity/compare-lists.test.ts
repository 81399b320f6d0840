import { expect, it } from 'vitest';
import { readColumns } from '../../src/backend/columns/read.ts';
import { findMutual, sharedCounts } from '../../src/backend/passes/compare-lists.ts';
import { Random } from '../../src/math/random.ts';
import { onEngine, STEP_VARIANTS } from '../support/engines.ts';

const SHAPES = [
  [1, 0],
  [2, 1],
  [9, 8],
  [300, 1],
  [150, 7],
  [45, 33],
];

it.each(STEP_VARIANTS)('finds mutual and shared neighbours: $name', async (variant) => {
  const random = new Random(1);
  for (const [pointCount, count] of SHAPES) {
    const lists = Array.from({ length: pointCount }, (_, row) => {
      const steps = random.sample(Math.min(pointCount - 1, 2 * count), count);
      const around = Array.from(steps, (step) => (step % 2 ? pointCount - (step + 1) / 2 : step / 2 + 1));
      return random.shuffle(around.map((step) => (row + step) % pointCount));
    });
    const {
      flags: mutual,
      counts,
      shared,
    } = await onEngine(variant, async (engine) => {
      const column =
        count > 0
          ? engine.upload(Int32Array.from(lists.flat()), count)
          : engine.reserve(Int32Array, pointCount, 0);
      return readColumns(engine, {
        ...(await findMutual(engine, column)),
        shared: await sharedCounts(engine, column),
      });
    });
    expect(Array.from(counts)).toEqual(
      lists.map((list, row) => list.filter((other) => lists[other].includes(row)).length),
    );
    expect(Array.from(mutual)).toEqual(
      lists.flatMap((list, row) => list.map((other) => Number(lists[other].includes(row)))),
    );
    expect(Array.from(shared)).toEqual(
      lists.flatMap((list) => list.map((other) => lists[other].filter((row) => list.includes(row)).length)),
    );
  }
});
