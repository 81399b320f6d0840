import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, trajClusivat } from '../../src/index.ts';
import { BACKENDS } from '../support/engines.ts';
import { gridCity } from '../support/trips.ts';
import { dataset } from './support.ts';

const { network, trips, truth } = gridCity({ count: 2400 });
const halves = trips
  .slice(2000)
  .map((trip) => [trip.slice(0, trip.length >> 1), trip.slice(trip.length >> 1)]);

function expectBetween(value, low, high) {
  expect(value).toBeGreaterThanOrEqual(low);
  expect(value).toBeLessThanOrEqual(high);
}

describe.each(BACKENDS)('on %s', (backend) => {
  // The ranges are those of an independent program, over three other cities of this kind.
  it('finds twelve routes in both directions', async () => {
    const { labels, clusterCount } = await trajClusivat(
      { trips: trips.slice(0, 2000) },
      { network, k: 12, backend },
    );
    expect(clusterCount).toBe(24);
    expectBetween(adjustedRandIndex(labels, truth.slice(0, 2000)), 0.22, 0.59);
  });

  it('predicts the second half of a trip', async () => {
    const { model } = await trajClusivat({ trips: trips.slice(0, 2000) }, { network, backend });
    const { segments } = await trajClusivat.next(
      model,
      { trips: halves.map(([known]) => known) },
      { steps: 20, backend },
    );
    const hits = halves.map(([, rest], trip) =>
      rest.map((segment, at) => Number(segment === segments[trip][at])),
    );
    const mean = (values) => values.reduce((total, value) => total + value) / values.length;
    expectBetween(mean(hits.map(([first]) => first)), 0.78, 0.86);
    expectBetween(mean(hits.map(mean)), 0.64, 0.71);
  });

  it.each([
    ['geolife', 5],
    ['liverpool-bus', 16],
  ])('groups the tracks of %s, and labels every fix', async (name, count) => {
    const { rows, truth: names } = dataset(`trajectories/${name}`);
    const fixes = rows.map(([longitude, latitude], row) => [names[row], longitude, latitude]);
    const { labels, tracks, tripLabels, clusterCount } = await trajClusivat(fixes, { backend });
    expect(tracks).toHaveLength(count);
    expect(Array.from(labels)).toEqual(names.map((track) => tripLabels[tracks.indexOf(track)]));
    expectBetween(clusterCount, 2, count - 1);
  });
});
