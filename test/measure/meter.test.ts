import { expect, test } from 'vitest';
import { JOB_NAMES, loadJob } from '../../bench/job-list.ts';
import { describeDevice } from '../../src/backend/gpu/device.ts';
import { USAGE } from '../../src/backend/gpu/pool.ts';
import * as massif from '../../src/index.ts';
import { metered } from '../support/metered.ts';

const STORAGE = 0x80;
const INDIRECT = 0x100;
const COPY_DST = 0x8;

test('waits that are pending together are one, and a chain of them is not', async () => {
  const { device, measure } = await metered();
  const wait = () => device.queue.onSubmittedWorkDone();
  const waitsOf = async (call) => (await measure(call))[1].waits;
  const staging = device.createBuffer({ size: 16, usage: USAGE.readBack });

  expect(await waitsOf(async () => undefined)).toBe(0);
  expect(await waitsOf(() => Promise.all([wait(), wait(), staging.mapAsync(USAGE.mapRead)]))).toBe(1);
  expect(await waitsOf(() => wait().then(wait).then(wait))).toBe(3);
  expect(await waitsOf(() => Promise.all([wait().then(wait), wait().then(wait)]))).toBe(2);
  staging.destroy();
});

test('bytes are counted in every way that they can be given', async () => {
  const { device, measure } = await metered();
  const buffer = device.createBuffer({ size: 64, usage: USAGE.readBack });
  const [, reading] = await measure(async () => {
    device.queue.writeBuffer(buffer, 0, new Float32Array(8));
    device.queue.writeBuffer(buffer, 0, new Float32Array(8), 2);
    device.queue.writeBuffer(buffer, 0, new Float32Array(8), 2, 3);
    device.queue.writeBuffer(buffer, 0, new ArrayBuffer(32), 8, 4);
    device.createBuffer({ size: 100, usage: STORAGE, mappedAtCreation: true }).destroy();
    await buffer.mapAsync(USAGE.mapRead, 8);
    buffer.unmap();
    await buffer.mapAsync(USAGE.mapRead, 8, 12);
  });
  expect(reading).toMatchObject({ bytesUp: 32 + 24 + 12 + 4 + 100, bytesDown: 56 + 12 });
  buffer.destroy();
});

test('kernels are listed by their workgroups in all', async () => {
  const { device, measure } = await metered();
  const module = device.createShaderModule({ code: '@compute @workgroup_size(1) fn main() {}' });
  const sizes = device.createBuffer({ size: 12, usage: INDIRECT | COPY_DST });
  const [, reading] = await measure(async () => {
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    const use = (label) =>
      pass.setPipeline(device.createComputePipeline({ label, layout: 'auto', compute: { module } }));
    use('small');
    pass.dispatchWorkgroups(1);
    use('large');
    pass.dispatchWorkgroups(5, 2);
    pass.dispatchWorkgroups(3);
    pass.dispatchWorkgroupsIndirect(sizes, 0);
    pass.end();
    device.queue.submit([encoder.finish()]);
  });
  expect(reading).toMatchObject({ submits: 1, dispatches: 4 });
  expect(reading.kernels).toEqual([
    { label: 'large', dispatches: 3, workgroups: 13, leastWorkgroups: 3, greatestWorkgroups: 10 },
    { label: 'small', dispatches: 1, workgroups: 1, leastWorkgroups: 1, greatestWorkgroups: 1 },
  ]);
  sizes.destroy();
});

test('a call gives the same result under the meter, and its stages are named', async () => {
  const { device, measure } = await metered();
  const points = { data: Float32Array.from({ length: 6000 }, (_, at) => Math.sin(at * at)), dims: 3 };
  const [result, reading] = await measure((where) =>
    massif.nearestNeighbors(points, { neighbors: 4, ...where }),
  );
  const plain = await massif.nearestNeighbors(points, { neighbors: 4, backend: 'gpu' });

  expect(describeDevice(device).software).toBe(false);
  expect(result.indices).toEqual(plain.indices);
  expect(reading.bytesUp).toBeGreaterThanOrEqual(points.data.byteLength);
  expect(reading.bytesDown).toBeGreaterThanOrEqual(result.indices.byteLength);
  const stages = Object.keys(result.timings).filter((name) => name !== 'total');
  expect(Object.keys(reading.hostByStage)).toEqual(['input', ...stages]);
});

test('the meter takes one call at a time, and is free again after a failure', async () => {
  const { measure } = await metered();
  await expect(measure(() => measure(async () => undefined))).rejects.toThrow('one call at a time');
  expect((await measure(async () => 7))[0]).toBe(7);
});

test('every function that runs on the engine has a job in the benchmark', async () => {
  const jobs = await Promise.all(JOB_NAMES.map(loadJob));
  const defined = Object.entries(massif).flatMap(([name, { definition }]) => (definition ? [name] : []));
  expect(defined.filter((name) => !jobs.some(({ call }) => call === name))).toEqual([]);
});
