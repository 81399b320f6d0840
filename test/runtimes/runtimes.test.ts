// Firefox and Deno run on wgpu, a WebGPU that shares no code with Dawn.

import { describe, expect, test } from 'vitest';
import { compare } from '../../bench/agreement.ts';
import { generators } from '../../bench/generators.ts';
import * as massif from '../../src/index.ts';
import { inDeno, inFirefox, TIME_LIMIT } from './launch.ts';

/** Enough for the k-d tree. */
const COUNT = 12_000;
const { data, dims } = generators.cloud(COUNT);
const density = Array.from({ length: COUNT }, (_, row) => data[row * dims]);

// Rounding differs between the backends, and may turn a near tie.
const same = (field) => ({ field, maxDiffering: 1e-3 });
const near = (field) => ({ field, tolerance: 1e-5 });
const LABELS = { field: 'labels', minRandIndex: 0.999 };

/** Those that run on the device from end to end. */
const ON_THE_DEVICE = {
  nearestNeighbors: [{ neighbors: 16 }, same('indices'), near('distances')],
  mutualNeighbors: [{ neighbors: 8 }, same('mutual'), same('reverseCounts'), same('components')],
  kernelDensity: [{ radius: 1.5 }, near('density')],
  nearestDenser: [{ density }, same('parent'), near('delta')],
  densityPeaks: [{ density: 'knn', neighbors: 16, k: 50 }, LABELS, near('density')],
  dbscan: [{ radius: 1.75, minPoints: 10 }, LABELS, same('core')],
  euclideanClusters: [{ radius: 1.75, minClusterSize: 20 }, LABELS],
  spanningTree: [{ minPoints: 5 }, near('distances'), near('coreDistances')],
  hdbscan: [{ minClusterSize: 50, minPoints: 10 }, LABELS],
  kMeans: [{ k: 50 }, LABELS, near('inertia')],
};

/** They upload empty arrays, and an empty `writeBuffer` ends Deno's process. */
const WITH_EMPTY_UPLOADS = {
  cohirf: [{ k: 10 }, LABELS],
  ldps: [{ k: 50 }, LABELS],
  shc: [{ k: 50 }, LABELS],
};

const numbers = (value) => Float64Array.from(typeof value === 'number' ? [value] : value);

function agreesWithCpu(launch, cases) {
  const calls = Object.entries(cases).map(([name, [options, ...rules]]) => ({ name, options, rules }));
  // Not in a hook, whose failure would show the tests as skipped.
  let answer: Promise<string> | undefined;

  test.each(calls)(
    '$name agrees with the CPU path',
    { timeout: TIME_LIMIT + 20_000 },
    async ({ name, options, rules }) => {
      answer ??= launch({ data: Array.from(data), dims, calls });
      const { error, results } = JSON.parse(await answer);
      expect(error).toBeUndefined();
      const result = results[name];
      expect(result.error).toBeUndefined();
      expect(result.backend).toBe('gpu');
      const expected = await { ...massif }[name]({ data, dims }, { ...options, backend: 'cpu' });
      for (const rule of rules) {
        const { agrees, evidence } = compare(
          numbers(expected[rule.field]),
          numbers(result[rule.field]),
          rule,
          COUNT,
        );
        expect(agrees, `${rule.field}: ${evidence}`).toBe(true);
      }
    },
  );
}

describe('in Firefox', () => agreesWithCpu(inFirefox, ON_THE_DEVICE));
describe('in Deno', () => agreesWithCpu(inDeno, ON_THE_DEVICE));
describe('in Deno, with empty uploads', () => agreesWithCpu(inDeno, WITH_EMPTY_UPLOADS));
