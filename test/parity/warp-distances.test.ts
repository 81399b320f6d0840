import { describe, expect, it } from 'vitest';
import { warpDistances } from '../../src/backend/passes/warp-distances/warp-distances.ts';
import { tripsOf } from '../../src/data/trips.ts';
import { Random } from '../../src/math/random.ts';
import { readNetwork } from '../../src/methods/vat/traj-clusivat/network-option.ts';
import { costsOf } from '../../src/models/routes/network.ts';
import { onEngine, VARIANTS } from '../support/engines.ts';
import { plainWarp } from '../support/trips.ts';

const random = new Random(3);
const places = Array.from({ length: 30 }, () => [random.uniform(), random.uniform(), random.uniform()]);
const tripOf = (length) => Array.from({ length }, () => random.below(places.length));
// The longest that a kernel takes, and one more.
const trips = [240, 1, 241, 2, ...Array.from({ length: 50 }, () => 1 + random.below(20))].map(tripOf);
const references = [trips[9], ...[1, 241, 7, 240, 16].map(tripOf)];
const gap = (a, b) => Math.hypot(...places[a].map((value, axis) => value - places[b][axis]));
const expected = references.flatMap((reference) => trips.map((trip) => plainWarp(reference, trip, gap)));

const NETWORKS = [
  ['a table', 1, { distances: places.map((_, a) => places.map((_, b) => gap(a, b))) }],
  [
    'midpoints far from the origin',
    1,
    { midpoints: places.map((place) => place.map((value) => value + 5e6)) },
  ],
  ['huge midpoints', 1e23, { midpoints: places.map((place) => place.map((value) => value * 1e23)) }],
  ['tiny midpoints', 1e-25, { midpoints: places.map((place) => place.map((value) => value * 1e-25)) }],
] as const;

describe.each(VARIANTS)('warpDistances on $name', (variant) => {
  it.each(NETWORKS)('agrees with the whole table, for %s', async (_, scale, network) => {
    const costs = costsOf(readNetwork(network));
    const found = await onEngine(variant, (engine) =>
      warpDistances(engine, costs, tripsOf(trips), tripsOf(references)),
    );
    expect(Array.from(found, (distance) => distance / scale)).toEqual(
      expected.map((distance) => expect.closeTo(distance, 5)),
    );
    expect(found[9]).toBe(0);
  });
});
