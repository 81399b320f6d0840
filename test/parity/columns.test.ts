import { describe, expect, it } from 'vitest';
import { NONE } from '../../src/backend/columns/column.ts';
import { connectedRoots, countEach, labelGroups } from '../../src/backend/columns/components.ts';
import { asBytes, prefixSums, reduce, select, unpackBytes } from '../../src/backend/columns/fold.ts';
import { filled, gather, placesOf, scatter } from '../../src/backend/columns/move.ts';
import { readColumn, readColumns } from '../../src/backend/columns/read.ts';
import { orderOfFloats, sortWords, uploadFloats } from '../../src/backend/columns/sort.ts';
import { listsByRow } from '../../src/backend/passes/neighbors/lists.ts';
import { numberGroups } from '../../src/math/labels.ts';
import { sequence } from '../../src/math/order.ts';
import { Random } from '../../src/math/random.ts';
import { UnionFind } from '../../src/math/union-find.ts';
import { onEngine, STEP_VARIANTS, variant } from '../support/engines.ts';

/** Around the ends of a run, of a part and of a run of runs. */
const COUNTS = [1, 63, 64, 65, 257, 1500];
const wordsBelow = (count, bound, seed = count) => {
  const random = new Random(seed);
  return new Uint32Array(count).map(() => random.below(bound));
};
const stably = (count, compare) => Uint32Array.from(Array.from(sequence(count)).sort(compare));

const LARGE = [
  [variant('threads', 'cpu', { threads: 4 }), [100_001]],
  // The sort's counters still fit a part, so its keys go page by page on the device.
  [variant('gpu, large parts', 'gpu', { maxColumnBytes: 2 ** 17 }), [100_001]],
];

describe.each(
  [...STEP_VARIANTS.map((where) => [where, COUNTS]), ...LARGE].map(([where, counts]) => [
    where.name,
    where,
    counts,
  ]),
)('on %s', (_, where, counts) => {
  const forCounts = (check) => async () => {
    for (const count of counts) await onEngine(where, (engine) => check(engine, count));
  };
  const same = (found, expected) => {
    expect(found.length).toBe(expected.length);
    expect(found.findIndex((value, at) => value !== expected[at])).toBe(-1);
  };

  it(
    'gathers and scatters rows',
    forCounts(async (engine, count) => {
      const values = wordsBelow(3 * count, 1000);
      const order = new Random(1).shuffle(sequence(count));
      const [column, indices] = [engine.upload(values, 3), engine.upload(order)];
      const gathered = await gather(engine, column, indices);
      const found = await readColumns(engine, {
        gathered,
        back: await scatter(engine, gathered, indices),
        places: await placesOf(engine, indices),
        missing: await gather(engine, column, await filled(engine, Uint32Array, count, NONE), { missing: 7 }),
      });
      same(
        found.gathered,
        values.map((_, at) => values[3 * order[Math.floor(at / 3)] + (at % 3)]),
      );
      same(found.back, values);
      same(
        order.map((index) => found.places[index]),
        sequence(count),
      );
      same(
        found.missing,
        values.map(() => 7),
      );
    }),
  );

  it(
    'reduces each word of the rows',
    forCounts(async (engine, count) => {
      const values = wordsBelow(2 * count, 2 ** 32);
      const joins = { least: Math.min, greatest: Math.max, wholeSum: (a, b) => (a + b) >>> 0 };
      for (const [by, join] of Object.entries(joins)) {
        const expected = [0, 1].map((word) =>
          values.filter((_, at) => at % 2 === word).reduce((a, b) => join(a, b)),
        );
        same(await readColumn(engine, await reduce(engine, engine.upload(values, 2), by)), expected);
      }
    }),
  );

  it(
    'adds floats in a tree of 64, to the bit',
    forCounts(async (engine, count) => {
      let sums = Float32Array.from(wordsBelow(count, 1e6), (word) => word / 7);
      const found = await readColumn(engine, await reduce(engine, engine.upload(sums), 'sum'));
      while (sums.length > 1) {
        const runs = sums;
        sums = new Float32Array(Math.ceil(runs.length / 64)).map((_, run) =>
          runs.subarray(64 * run, 64 * run + 64).reduce((a, b) => Math.fround(a + b)),
        );
      }
      same(found, sums);
    }),
  );

  it(
    'makes prefix sums, lists flagged rows and packs them',
    forCounts(async (engine, count) => {
      const flags = wordsBelow(count, 2);
      const column = engine.upload(flags);
      const found = await readColumns(engine, {
        ...(await prefixSums(engine, column)),
        exact: await select(engine, column, 'exact'),
        padded: await select(engine, column),
        bytes: await asBytes(engine, column),
      });
      let total = 0;
      same(
        found.sums,
        flags.map((flag) => {
          total += flag;
          return total - flag;
        }),
      );
      same(found.total, [total]);
      const flagged = sequence(count).filter((row) => flags[row]);
      same(found.exact, flagged);
      same(
        found.padded,
        found.padded.map((_, at) => flagged[at] ?? NONE),
      );
      expect(found.padded.length).toBeGreaterThanOrEqual(total);
      same(unpackBytes(found.bytes, count), flags);
    }),
  );

  it(
    'sorts words stably',
    forCounts(async (engine, count) => {
      const words = wordsBelow(count, 40).map((word) => Math.imul(word, 0x9e3779b9));
      const found = await readColumns(engine, await sortWords(engine, engine.upload(words)));
      same(
        found.order,
        stably(count, (a, b) => words[a] - words[b]),
      );
      same(found.keys, words.slice().sort());
    }),
  );

  it(
    'orders floats of both sizes and signs, with the zeros equal',
    forCounts(async (engine, count) => {
      const choices = [0, -0, 1, 1 + 2 ** -40, -1, -1 - 2 ** -40, 3e38, -2e-30];
      for (const Type of [Float32Array, Float64Array]) {
        const values = Type.from(wordsBelow(count, choices.length), (at) => choices[at]);
        const order = await orderOfFloats(engine, uploadFloats(engine, values), 'descending');
        same(
          await readColumn(engine, order),
          stably(count, (a, b) => values[b] - values[a]),
        );
      }
    }),
  );

  it(
    'finds, numbers and counts components',
    forCounts(async (engine, count) => {
      const [ends, isEdge] = [
        wordsBelow(2 * count, count),
        wordsBelow(2 * count, 4, 1).map((word) => Number(word === 0)),
      ];
      const sets = new UnionFind(count);
      for (const [entry, end] of ends.entries()) if (isEdge[entry]) sets.union(entry >> 1, end);
      const { labels, clusterCount } = numberGroups(sequence(count).map((row) => sets.find(row)));
      const labeling = await labelGroups(
        engine,
        await connectedRoots(engine, engine.upload(ends, 2), engine.upload(isEdge, 2)),
      );
      const found = await readColumns(engine, {
        ...labeling,
        sizes: await countEach(engine, labeling.labels, clusterCount),
      });
      same(found.labels, labels);
      same(found.clusterCount, [clusterCount]);
      const sizes = new Uint32Array(clusterCount);
      for (const label of labels) sizes[label]++;
      same(found.sizes, sizes);
    }),
  );

  it(
    'rounds the root of a key as the host does',
    forCounts(async (engine, count) => {
      const pairs = wordsBelow(2 * count, 0x7f000000).map((word) => word + 2 ** 23);
      const keys = new Float32Array(pairs.buffer);
      for (let at = 1; at < keys.length; at += 4) keys[at] = (at >> 2) ** 2;
      const lists = {
        count: 1,
        pairs: engine.upload(pairs, 2),
        owners: engine.upload(sequence(count)),
        scale: { curve: 1, unitPower: -3 },
      };
      const found = await readColumn(engine, (await listsByRow(engine, lists)).distances);
      same(
        found,
        found.map((_, row) => Math.sqrt(keys[2 * row + 1]) / 8),
      );
    }),
  );
});

it('frees the columns of a scope, but for those that it gives', async () => {
  await onEngine('cpu', async (engine) => {
    const lost = [];
    const { kept } = await engine.tidy(async (scope) => {
      lost.push(await filled(scope, Uint32Array, 2, 1));
      return { kept: await filled(scope, Uint32Array, 2, 5) };
    });
    await filled(engine, Uint32Array, 2, 9);
    expect(await readColumn(engine, kept)).toEqual(Uint32Array.of(5, 5));
    await expect(readColumn(engine, lost[0])).rejects.toThrow('after its scope');
  });
});
