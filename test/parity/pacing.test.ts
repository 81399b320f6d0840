// The size of a batch follows the clock, so it must change no bit of any pass's result.

import { afterEach, describe, expect, it, vi } from 'vitest';
import { Pace } from '../../src/backend/gpu/pace.ts';
import { closestPairs } from '../../src/backend/passes/closest-pairs.ts';
import { crossQuantiles } from '../../src/backend/passes/cross-quantiles.ts';
import { ensembleNearest } from '../../src/backend/passes/ensemble-nearest.ts';
import { farthestFirst } from '../../src/backend/passes/farthest-first/farthest-first.ts';
import { Maximin } from '../../src/backend/passes/farthest-first/maximin.ts';
import { laplacianFilter, packLaplacian } from '../../src/backend/passes/laplacian-filter.ts';
import { weightedMoments } from '../../src/backend/passes/linear/moments.ts';
import { project } from '../../src/backend/passes/linear/project.ts';
import { softAssign } from '../../src/backend/passes/linear/soft-assign.ts';
import { softMoments } from '../../src/backend/passes/linear/soft-moments.ts';
import { logAmplitudes } from '../../src/backend/passes/log-amplitudes.ts';
import { matrixPeaks } from '../../src/backend/passes/matrix-peaks.ts';
import { minkowskiAssign } from '../../src/backend/passes/minkowski/assign.ts';
import { minkowskiTotals } from '../../src/backend/passes/minkowski/centers.ts';
import { pairHistograms } from '../../src/backend/passes/pair-histograms.ts';
import { planeCounts } from '../../src/backend/passes/plane-counts.ts';
import { probeGroups } from '../../src/backend/passes/probe-groups/probe-groups.ts';
import { shortestPaths } from '../../src/backend/passes/shortest-paths.ts';
import { tsneGradient } from '../../src/backend/passes/tsne-gradient.ts';
import { warpDistances } from '../../src/backend/passes/warp-distances/warp-distances.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { tripsOf } from '../../src/data/trips.ts';
import { undirectedGraph } from '../../src/math/graph.ts';
import { sequence } from '../../src/math/order.ts';
import { Random } from '../../src/math/random.ts';
import { encodePoints } from '../../src/methods/peaks/tensor-peaks/fit-state.ts';
import { onEngine } from '../support/engines.ts';
import { metered } from '../support/metered.ts';

const random = new Random(1);
const draw = (length) => new Float32Array(length).map(() => random.uniform());
const times = (length, make) => Array.from({ length }, (_, at) => make(at));
const rowsFrom = (first, count) => sequence(count).map((row) => first + row);

const COUNT = 4501;
const NODES = 300;
const POINTS = pointSet(draw(3 * COUNT), 3);
const FEW = pointSet(draw(3 * 100), 3);
const CENTERS = Float64Array.from(draw(3 * 4));
const VALUES = draw(NODES * NODES);
const GRAPH = undirectedGraph(NODES, (add) => times(NODES - 1, (node) => add(node, node + 1, VALUES[node])));
const LAPLACIAN = packLaplacian(GRAPH, new Float64Array(NODES).fill(2));
const GROUP = { count: 4496, dims: 3, blocks: POINTS.data };
const TRIPS = tripsOf(times(20, (trip) => rowsFrom(trip, 1 + (trip % 7))));
const STATE = times(3, () => ({ left: 1, right: 1, entries: Float64Array.from(draw(2)) }));

const PASSES = Object.entries({
  closestPairs: (engine) => closestPairs(engine, POINTS, Uint32Array.of(1, 400, 4000, 4400), 3),
  crossQuantiles(engine) {
    const grouping = { groups: times(400, (at) => rowsFrom(5 * at, 5)), pairs: sequence(400) };
    return crossQuantiles(engine, POINTS, [grouping, grouping], 0.3);
  },
  ensembleNearest: (engine) =>
    ensembleNearest(engine, POINTS, { references: FEW, views: 3, inverseSums: new Float64Array(300) }),
  async farthestFirst(engine) {
    const maximin = new Maximin(POINTS, [rowsFrom(3, 1000), rowsFrom(2000, 2001)]);
    await farthestFirst(engine, maximin, 5);
    return [maximin.tours, maximin.near, maximin.ranks];
  },
  async laplacianFilter(engine) {
    const block = VALUES.slice(0, 24 * NODES);
    await laplacianFilter(engine, LAPLACIAN, block, { degree: 3, low: 0.1, high: 2 });
    return block;
  },
  logAmplitudes: (engine) => logAmplitudes(engine, STATE, encodePoints(POINTS, new Float64Array(3))),
  matrixPeaks: (engine) => matrixPeaks(engine, VALUES, [0.1, 0.3]),
  minkowskiAssign: (engine) =>
    minkowskiAssign(engine, POINTS, { p: 1.5, centers: CENTERS, factors: CENTERS, extent: 1 }),
  minkowskiTotals: (engine) => minkowskiTotals(engine, FEW, [rowsFrom(0, 30), rowsFrom(30, 70)], 1.5),
  pairHistograms(engine) {
    const groups = times(5, (at) => ({ rows: Int32Array.from(rowsFrom(at, 40)), reach: 1 }));
    return pairHistograms(engine, POINTS, groups, { binCount: 7, weights: VALUES.slice(0, 32) });
  },
  planeCounts: (engine) => planeCounts(engine, POINTS, [{ normal: [0, 0, 1], offset: -0.5 }], 0.1),
  probeGroups(engine) {
    const probes = times(5, (at) => ({ kind: 'bump', at, lift: 0, group: GROUP, direction: [1, 0, 0] }));
    return probeGroups(engine, [GROUP], probes);
  },
  project: (engine) => project(engine, POINTS, CENTERS),
  shortestPaths: (engine) => shortestPaths(engine, GRAPH),
  softAssign: (engine) => softAssign(engine, POINTS, { centers: CENTERS }, true),
  softMoments: (engine) => softMoments(engine, POINTS, { centers: CENTERS }, { covariance: 'full' }),
  tsneGradient: (engine) => tsneGradient(engine, LAPLACIAN, VALUES.slice(0, 2 * NODES), 1),
  warpDistances: (engine) =>
    warpDistances(engine, { count: 30, unit: 1, midpoints: VALUES.slice(0, 120) }, TRIPS, TRIPS),
  weightedMoments: (engine) =>
    weightedMoments(engine, POINTS, {
      centers: [0, 0, 0],
      covariance: 'full',
      weights: VALUES.slice(0, COUNT),
    }),
});

afterEach(() => vi.restoreAllMocks());

describe.each(PASSES)('%s', (name, pass) => {
  async function run(tuning = {}) {
    const { measure } = await metered({ tuning });
    return measure((options) => onEngine(options, pass));
  }

  it('gives the same bits in the shortest batches', async () => {
    const [whole, usual] = await run();
    vi.spyOn(Pace.prototype, 'submitCost', 'get').mockReturnValue(1);
    const [cut, reading] = await run();
    expect(reading.submits).toBeGreaterThan(usual.submits);
    expect(cut).toEqual(whole);
  });

  // The host looks at the paths to see whether they are final.
  if (name === 'shortestPaths') return;
  it('waits once, though it works in chunks', async () => {
    const [, { waits }] = await run({ maxBindingBytes: 2 ** 13 });
    expect(waits).toBe(1);
  });
});
