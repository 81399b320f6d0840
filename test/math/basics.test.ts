import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MinHeap } from '../../src/math/heap.ts';
import { clusterMembers, numberGroups } from '../../src/math/labels.ts';
import { ascendingOrder, descendingOrder } from '../../src/math/order.ts';
import { Random } from '../../src/math/random.ts';
import { mean } from '../../src/math/statistics.ts';
import { UnionFind } from '../../src/math/union-find.ts';

const lists = fc.array(fc.oneof(fc.double({ noNaN: true }), fc.constantFrom(0, -0, 1, -1)), {
  maxLength: 60,
});
const plainOrder = (values, sign) =>
  Array.from(values.keys()).sort((a, b) => sign * (values[a] - values[b]) || a - b);

it.each([Float32Array, Float64Array, Uint32Array])('orders a %o stably', (Type) => {
  const property = fc.property(lists, (list) => {
    const values = Type.from(list);
    expect(Array.from(ascendingOrder(values))).toEqual(plainOrder(values, 1));
    expect(Array.from(descendingOrder(values))).toEqual(plainOrder(values, -1));
  });
  fc.assert(property, { seed: 1 });
});

it('pops a heap in order', () => {
  const property = fc.property(lists, (keys) => {
    const heap = new MinHeap();
    for (const [item, key] of keys.entries()) heap.push(key, item);
    expect(keys.map(() => heap.pop())).toEqual(plainOrder(keys, 1));
  });
  fc.assert(property, { seed: 1 });
});

it('joins sets and numbers them by first row', () => {
  const sets = new UnionFind(5);
  expect([sets.union(4, 1), sets.union(3, 4), sets.union(1, 3)]).toEqual([true, true, false]);
  const partition = numberGroups(sets.roots().with(0, -1));
  expect(clusterMembers(partition).map((rows) => Array.from(rows))).toEqual([[1, 3, 4], [2]]);
});

it('draws evenly, and differently for each seed and stream', () => {
  const random = new Random(0);
  const normals = Array.from({ length: 40_000 }, () => random.normal());
  expect(mean(normals)).toBeCloseTo(0, 1);
  expect(mean(normals.map((value) => value ** 2))).toBeCloseTo(1, 1);
  const sample = random.sample(10_000, 1000);
  expect(new Set(sample).size).toBe(1000);
  expect(mean(sample) / 10_000).toBeCloseTo(0.5, 1);
  expect(new Set([[0], [1], [2 ** 32], [0, 1]].map((seeds) => new Random(...seeds).word())).size).toBe(4);
});
