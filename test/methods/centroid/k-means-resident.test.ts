// kMeans keeps all that it has for each point on the device.
import { describe, expect, it } from 'vitest';
import { TILE_SHAPES } from '../../../src/backend/tuning.ts';
import { kMeans, predict } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { variant } from '../../support/engines.ts';
import { metered } from '../../support/metered.ts';
import { line } from '../../support/points.ts';

const USAGE = { mapRead: 0x1, copySrc: 0x4, copyDst: 0x8, storage: 0x80 };

function cloud(count, blobCount, dims = 3) {
  const random = new Random(count);
  const centers = new Float32Array(blobCount * dims).map(() => 100 * random.uniform());
  return {
    data: new Float32Array(count * dims).map((_, at) => centers[at % centers.length] + random.normal()),
    dims,
  };
}

function bufferOf(device, values) {
  const buffer = device.createBuffer({
    size: values.byteLength,
    usage: USAGE.storage | USAGE.copySrc | USAGE.copyDst,
  });
  device.queue.writeBuffer(buffer, 0, values);
  return buffer;
}

async function labelsIn(device, buffer) {
  const staging = device.createBuffer({ size: buffer.size, usage: USAGE.mapRead | USAGE.copyDst });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, staging, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(USAGE.mapRead);
  return new Int32Array(staging.getMappedRange().slice(0));
}

describe('64 centres of 20,000 points', () => {
  const count = 20_000;
  const points = cloud(count, 50);

  it('take at most six waits, and only the best of the restarts has its labels read', async () => {
    const { measure } = await metered();
    const [, { waits, bytesDown }] = await measure((options) => kMeans(points, { k: 64, ...options }));
    expect(waits).toBeLessThanOrEqual(6);
    expect(bytesDown).toBeLessThan(2 * 4 * count);
  });

  it('go from one buffer to another', async () => {
    const { device, context, measure } = await metered();
    const given = { buffer: bufferOf(device, points.data), count, dims: 3 };
    const labelBuffer = bufferOf(device, new Int32Array(count));
    const [result, { waits, bytesDown }] = await measure((options) =>
      kMeans(given, { k: 64, restarts: 1, labelBuffer, readBack: false, ...options }),
    );
    expect(waits).toBeLessThanOrEqual(6);
    expect(bytesDown).toBeLessThan(count);
    expect(result).not.toHaveProperty('labels');
    const { labels, centers, inertia, iterations } = await kMeans(points, {
      k: 64,
      restarts: 1,
      backend: 'gpu',
      context,
    });
    expect(result).toMatchObject({ centers, inertia, iterations, clusterCount: 64 });
    expect(await labelsIn(device, labelBuffer)).toEqual(labels);
    expect((await predict(result.model, points, { backend: 'cpu' })).labels).toEqual(labels);
  });
});

it.each([
  { k: 4, seeding: 'random' },
  { k: 4, seeding: 'parallel' },
  { k: 4, seeding: 'ldps' },
  { k: 4, batchSize: 50 },
  { k: 4, projection: 2 },
  { centers: [0, 50, 1e4].map((value) => [value, value, value]) },
])('takes its host steps from a buffer too: %j', async (options) => {
  const { device, context } = await metered({ asHardware: false });
  const points = cloud(300, 4);
  const labelBuffer = bufferOf(device, new Int32Array(300));
  const given = { buffer: bufferOf(device, points.data), count: 300, dims: 3 };
  await kMeans(given, { ...options, backend: 'gpu', context, labelBuffer, readBack: false });
  expect(await labelsIn(device, labelBuffer)).toEqual(
    (await kMeans(points, { ...options, backend: 'cpu' })).labels,
  );
});

it.each(['dense', 'tree'])('agrees with the CPU when its columns come in parts: %s', async (traversal) => {
  const tuning = { traversal, shape: TILE_SHAPES.software, maxColumnBytes: 4096, smallWorkOnDevice: true };
  const { backend, context } = variant('parts', 'gpu', tuning);
  const points = cloud(2501, 7);
  const weights = Array.from({ length: 2501 }, (_, row) => 1e9 * (row % 3));
  const options = { k: 9, restarts: 2, tolerance: 1e-5, weights };
  const { labels, inertia, iterations } = await kMeans(points, { ...options, backend: 'cpu' });
  const found = await kMeans(points, { ...options, backend, context });
  expect(found).toMatchObject({ labels, iterations });
  expect(found.inertia / inertia).toBeCloseTo(1, 5);
});

it('leaves out the labels of a source too, and refuses to hand them to onLabels', async () => {
  const options = { k: 2, backend: 'cpu', readBack: false };
  const result = await kMeans(() => [line(0, 1), line(10, 11)], options);
  expect([result.clusterCount, 'labels' in result]).toEqual([2, false]);
  await expect(kMeans(line(0, 1), { ...options, onLabels() {} })).rejects.toThrow('"onLabels"');
});
