import { describe, expect, it } from 'vitest';
import { predict, trajClusivat } from '../../../src/index.ts';
import { readNetwork } from '../../../src/methods/vat/traj-clusivat/network-option.ts';
import { costsOf } from '../../../src/models/routes/network.ts';
import { BACKENDS } from '../../support/engines.ts';
import { groups } from '../../support/points.ts';

/** A street of segments 0 to 5, a branch 6, 7 that leaves it after segment 2, and a far street 8, 9. */
const network = {
  edges: [
    [0, 1, 1],
    [1, 2, 1],
    [2, 3, 1],
    [3, 4, 1],
    [4, 5, 1],
    [5, 6, 1],
    [3, 7, 1],
    [7, 8, 3],
    [20, 21, 1],
    [21, 22, 1],
  ],
};
const STREET = [0, 1, 2, 3, 4, 5];
const BRANCH = [0, 1, 2, 6, 7];
const trips = [STREET, STREET, STREET, STREET.toReversed(), BRANCH, BRANCH, [8, 9]];

function track(name, [longitude, latitude], [east, north], fixes = 20) {
  return Array.from({ length: fixes }, (_, fix) => [name, longitude + east * fix, latitude + north * fix]);
}

it('measures segments from midpoint to midpoint along the roads', () => {
  const costs = costsOf(readNetwork(network));
  const row = Array.from(costs.midpoints ? [] : costs.rowOf(1));
  expect(row.slice(0, 8)).toEqual([1, 0, 1, 2, 3, 4, 2, 4]);
  expect(row[8]).toBeGreaterThanOrEqual(2 * 5);
});

describe.each(BACKENDS)('on %s', (backend) => {
  const fit = (options = {}, given = trips) =>
    trajClusivat({ trips: given }, { network, backend, cutRatio: 0.1, ...options });

  it.each([{}, { cutRatio: undefined, k: 3 }])(
    'tells routes and directions apart, with %o',
    async (options) => {
      const { labels, undirectedLabels, representatives } = await fit(options);
      expect(groups(labels)).toEqual([[0, 1, 2], [3], [4, 5], [6]]);
      expect(groups(undirectedLabels)).toEqual([[0, 1, 2, 3], [4, 5], [6]]);
      expect(representatives).toEqual([STREET, STREET.toReversed(), BRANCH, [8, 9]]);
    },
  );

  it('extends a sample to all trips, and counts them all', async () => {
    const many = Array.from({ length: 140 }, (_, trip) => trips[trip % 7]);
    const { labels, sample, transitions } = await fit({ sampleSize: 14 }, many);
    expect(sample.length).toBeLessThan(20);
    expect(labels).toEqual(labels.map((_, trip) => labels[trip % 7]));
    expect(
      transitions.count.filter((_, at) => transitions.from[at] === 2 && transitions.to[at] === 6),
    ).toEqual(Uint32Array.of(40));
  });

  it('assigns by the chains, and else by the nearest representative', async () => {
    const { model } = await fit();
    const { labels } = await trajClusivat.assign(
      model,
      { trips: [[2, 6], [1], [4, 3], [0, 2, 7], [5, 3, 0]] },
      { backend },
    );
    expect(Array.from(labels)).toEqual([2, 0, 1, 2, 1]);
    expect(
      Array.from(
        (
          await predict(
            model,
            [
              [7, 2],
              [9, 9],
              [7, 6],
            ],
            { backend },
          )
        ).labels,
      ),
    ).toEqual([2, 3, 2]);
  });

  it('predicts the busiest way on, never straight back, and stops at the end', async () => {
    const { model } = await fit();
    const partial = {
      trips: [
        [0, 1],
        [2, 6],
        [9, 4, 3],
        [6, 2],
      ],
    };
    const { segments } = await trajClusivat.next(model, partial, { steps: 9, backend });
    expect(segments).toEqual([[2, 3, 4, 5], [7], [2, 1, 0], [3, 4, 5]]);
    const forgetful = await trajClusivat.next(model, { trips: [[4, 3]] }, { history: 1, backend });
    expect(forgetful.segments).toEqual([[2]]);
  });

  it('takes GPS tracks by name, across the date line, whatever their rate of fixes', async () => {
    const rows = [
      ...track('east', [179.99, 10], [0.001, 0]),
      ...track('sparse', [-180.01, 10.00001], [0.00475, 0], 5),
      ...track(7, [180.009, 10], [-0.001, 0]),
      ...track('pole', [0, 89.98], [0, 0.001]),
    ];
    const { labels, tracks, tripLabels, undirectedLabels, model } = await trajClusivat(rows, {
      k: 2,
      backend,
    });
    expect(tracks).toEqual(['east', 'sparse', 7, 'pole']);
    expect([groups(tripLabels), groups(undirectedLabels)]).toEqual([
      [[0, 1], [2], [3]],
      [[0, 1, 2], [3]],
    ]);
    expect((await trajClusivat.assign(model, rows, { backend })).labels).toEqual(labels);
    const { paths } = await trajClusivat.next(model, track('new', [179.99, 10], [0.001, 0], 6), {
      steps: 99,
      backend,
    });
    expect(paths[0].at(-1)).toEqual([expect.closeTo(-179.991, 2.7), expect.closeTo(10, 3)]);
  });
});

it('weighs clusters by their traffic only with the prior', async () => {
  const forked = {
    trips: [
      [0, 1, 2],
      [0, 1, 2],
      [0, 1, 2],
      [0, 1],
      [0, 1, 2, 3, 4, 5],
    ],
  };
  const labelOf = async (prior) => {
    const { model } = await trajClusivat(forked, { network, prior, k: 2 });
    return (await trajClusivat.assign(model, { trips: [[1, 2]] })).labels[0];
  };
  expect([await labelOf(true), await labelOf(false)]).toEqual([0, 1]);
});

it('takes flat trips and rows alike, drops repeats, and ends the walk of a round trip', async () => {
  const ring = {
    midpoints: [
      [0, 0],
      [1, 0],
      [1, 1],
    ],
  };
  const segments = [0, 1, 1, 2, 0, 1];
  for (const data of [{ segments, offsets: [0, 6] }, segments.map((segment) => ['a', segment])]) {
    const { representatives, transitions } = await trajClusivat(data, { network: ring });
    expect([representatives, Array.from(transitions.count)]).toEqual([[[0, 1, 2]], [1, 1, 1]]);
  }
});

it('does not count jitter on the border of a cell as moves', async () => {
  const parked = Array.from({ length: 30 }, (_, fix) => [1, fix % 2 ? 1e-5 : -1e-5, 0.0004]);
  expect((await trajClusivat(parked, { cellSize: 100 })).cells).toHaveLength(1);
});

it.each([
  [{ trips: [[0], []] }, { network }, 'Trip 1 is an array of 0'],
  [{ trips: [[0, 10]] }, { network }, 'place 1 of trip 0 is 10'],
  [{ segments: [0, 1], offsets: [0, 3] }, { network }, '"offsets"'],
  [{ trips }, {}, '"network" is needed'],
  [{ trips }, { network, k: 8 }, 'only 7'],
  [{ trips }, { network: { edges: [[0, 1, -1]] } }, 'row 0, column 2'],
  [
    { trips: [[0]] },
    {
      network: {
        distances: [
          [0, 1],
          [2, 0],
        ],
      },
    },
    'symmetric',
  ],
  [[[116.39, 39.9, 1]], {}, 'first column names the track'],
  [[[116.39, 39.9]], {}, 'three columns'],
  [[['a', 39.9, 116.39]], {}, 'latitude in row 0, column 2'],
  [[['a', 'b', 0]], {}, 'row 0, column 1'],
])('refuses %j with %j', async (data, options, words) => {
  await expect(trajClusivat(data, options)).rejects.toMatchObject({
    name: 'MassifError',
    message: expect.stringContaining(words),
  });
});

it('refuses work that would take hours', async () => {
  const long = Array.from({ length: 600_000 }, (_, at) => at % 2);
  await expect(trajClusivat({ trips: [long, long] }, { network })).rejects.toMatchObject({
    code: 'TOO_LARGE',
  });
});
