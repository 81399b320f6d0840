// The functions that stay on the device from the caller's buffer to the caller's buffer.
import { describe, expect, it } from 'vitest';
import { defaultContext } from '../../src/backend/context.ts';
import { USAGE } from '../../src/backend/gpu/pool.ts';
import * as massif from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { metered } from '../support/metered.ts';

const COUNT = 20_000;
const VEC4 = { stride: 4, offset: 5 };

function cloud(count, shift = 0) {
  const random = new Random(1);
  const data = new Float32Array(3 * count).map(
    (_, at) => shift + 12 * ((Math.floor(at / 3) * (at % 3)) % 5) + random.normal(),
  );
  return { data, dims: 3 };
}

const { device } = await defaultContext().runtime();

function bufferOf(values, usage = USAGE.storage) {
  const buffer = device.createBuffer({ size: values.byteLength, usage, mappedAtCreation: true });
  new values.constructor(buffer.getMappedRange()).set(values);
  buffer.unmap();
  return buffer;
}

/** With NaN in every float that is not a coordinate. */
function onDevice({ data, dims }, usage = USAGE.storage) {
  const count = data.length / dims;
  const spaced = new Float32Array(VEC4.offset + count * VEC4.stride).fill(Number.NaN);
  for (let row = 0; row < count; row++)
    spaced.set(data.subarray(row * dims, (row + 1) * dims), VEC4.offset + row * VEC4.stride);
  return { buffer: bufferOf(spaced, usage), count, dims, ...VEC4 };
}

async function labelsIn(buffer) {
  const staging = device.createBuffer({ size: buffer.size, usage: USAGE.readBack });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, staging, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(USAGE.mapRead);
  return new Int32Array(staging.getMappedRange().slice(0));
}

const POINTS = cloud(COUNT);
const firstDifference = (found, expected) =>
  found.length === expected.length ? found.findIndex((value, at) => !Object.is(value, expected[at])) : 0;

/** The options, a field that must be the CPU's, and the most waits. */
const CALLS = [
  ['nearestNeighbors', { neighbors: 16 }, 'indices', 3],
  ['mutualNeighbors', { neighbors: 4, shared: true }, 'components', 3],
  ['kernelDensity', { density: 'cutoff', radius: 0.3 }, 'density', 3],
  ['nearestDenser', { density: POINTS.data.subarray(0, COUNT) }, 'parent', 3],
  ['densityPeaks', { density: 'knn', neighbors: 16 }, 'labels', 4],
  ['densityPeaks', { k: 5, halo: true, density: 'cutoff' }, 'labels', 12],
  ['dbscan', { radius: 0.4, minPoints: 10 }, 'labels', 4],
  ['euclideanClusters', { radius: 0.4, minClusterSize: 3 }, 'labels', 4],
  ['spanningTree', { minPoints: 5 }, 'coreDistances', 4],
];

describe.each(CALLS)('%s %#', async (name, options, field, mostWaits) => {
  const run = { ...massif }[name];
  const { measure } = await metered();

  it(`waits at most ${mostWaits} times, and reads little but its result`, async () => {
    const [result, { waits, bytesUp, bytesDown }] = await measure((where) =>
      run(POINTS, { ...options, ...where }),
    );
    expect(firstDifference(result[field], (await run(POINTS, { ...options, backend: 'cpu' }))[field])).toBe(
      -1,
    );
    expect(waits).toBeLessThanOrEqual(mostWaits);
    const resultBytes = Object.values(result).reduce((total, values) => total + (values?.byteLength ?? 0), 0);
    expect(bytesDown).toBeLessThan(resultBytes + 2 * COUNT);
    // The uniforms of its dispatches are most of the rest.
    expect(bytesUp).toBeLessThan(POINTS.data.byteLength + 2 ** 19);
  });

  it('leaves a vertex buffer on the device, and with readBack: false its result too', async () => {
    const expected = await run(POINTS, { ...options, backend: 'cpu' });
    const labelBuffer = expected.labels && bufferOf(new Int32Array(COUNT));
    const given = { ...options, ...(labelBuffer && { labelBuffer }) };
    const [bare, { bytesDown }] = await measure(({ context }) =>
      run(onDevice(POINTS), { ...given, context, readBack: false }),
    );
    expect(bytesDown).toBeLessThan(2 * COUNT);
    expect(Object.values(bare).filter((values) => values?.length >= COUNT - 1)).toEqual([]);
    expect([bare.backend, bare.model, bare.clusterCount]).toEqual(['gpu', undefined, expected.clusterCount]);
    if (labelBuffer) expect(firstDifference(await labelsIn(labelBuffer), expected.labels)).toBe(-1);
    const [whole] = await measure(({ context }) => run(onDevice(POINTS), { ...options, context }));
    expect(firstDifference(whole[field], expected[field])).toBe(-1);
    expect(whole.model).toEqual(expected.model);
  });
});

describe("the caller's buffers", () => {
  const context = massif.createContext({ device });
  const SMALL = cloud(500, 4000);
  const withGaps = () => {
    const data = SMALL.data.slice();
    [data[3 * 7 + 1], data[3 * 499]] = [Number.NaN, -Infinity];
    return { data, dims: 3 };
  };

  it.each([USAGE.bindable, USAGE.copySource])(
    'may have the usage %i alone, on either backend',
    async (usage) => {
      const expected = await massif.nearestNeighbors(SMALL, { neighbors: 3 });
      for (const backend of ['gpu', 'cpu']) {
        const { distances } = await massif.nearestNeighbors(onDevice(SMALL, usage), {
          neighbors: 3,
          context,
          backend,
        });
        expect(distances).toEqual(expected.distances);
      }
    },
  );

  it.each([{ scale: 'minmax' }, { scale: 'zscore' }, { metric: 'cosine' }, { metric: 'manhattan' }])(
    'are put in the frame of %o there',
    async (frame) => {
      const [points, queries] = [cloud(500), cloud(40, 0.1)];
      const expected = await massif.nearestNeighbors(points, { neighbors: 2, queries, ...frame });
      const { distances } = await massif.nearestNeighbors(onDevice(points), {
        neighbors: 2,
        queries: onDevice(queries),
        context,
        ...frame,
      });
      expect(Array.from(distances)).toEqual(
        Array.from(expected.distances, (distance) => expect.closeTo(distance, 5)),
      );
    },
  );

  it('have a row that is not finite named', async () => {
    await expect(massif.dbscan(onDevice(withGaps()), { context, readBack: false })).rejects.toThrow(
      'row 7, column 1 is NaN',
    );
  });

  it.each([
    ['gpu', USAGE.storage],
    ['gpu', USAGE.bindable | USAGE.copySource],
    ['cpu', USAGE.storage],
  ])('get −1 for a skipped row, and keep their other words: %s, usage %i', async (backend, usage) => {
    const options = { radius: 1, invalid: 'skip' };
    const expected = await massif.dbscan(withGaps(), options);
    const labelBuffer = bufferOf(new Int32Array(502).fill(77), usage);
    const found = await massif.dbscan(onDevice(withGaps()), {
      ...options,
      context,
      backend,
      labelBuffer,
      readBack: false,
    });
    expect([found.labels, found.warnings]).toEqual([undefined, expected.warnings]);
    expect(await labelsIn(labelBuffer)).toEqual(Int32Array.of(...expected.labels, 77, 77));
  });

  it('are refused by name when they cannot serve', async () => {
    const refuses = (points, options, words) =>
      expect(massif.dbscan(points, { radius: 1, context, ...options })).rejects.toThrow(words);
    await refuses(
      { ...onDevice(SMALL), stride: 2 },
      {},
      '"stride" must be a whole number of floats, at least 3',
    );
    await refuses({ ...onDevice(SMALL), offset: 0.5 }, {}, '"offset"');
    await refuses({ ...onDevice(SMALL), offset: 7 }, {}, 'at "stride" 4 and "offset" 7');
    await refuses(SMALL, { labelBuffer: bufferOf(new Int32Array(499)) }, '"labelBuffer" holds 1996 bytes');
    await refuses(
      SMALL,
      { labelBuffer: bufferOf(new Int32Array(500), USAGE.copySource) },
      'STORAGE or COPY_DST',
    );
    await refuses(
      SMALL,
      { labelBuffer: bufferOf(new Int32Array(500)), context: undefined },
      'createContext({ device })',
    );
    const [points, labelBuffer] = [onDevice(SMALL), bufferOf(new Int32Array(500))];
    for (const buffer of [points.buffer, labelBuffer]) buffer.destroy();
    await refuses(points, {}, '"buffer" cannot be read');
    await refuses(SMALL, { labelBuffer, backend: 'gpu' }, '"labelBuffer" cannot be written');
  });
});
