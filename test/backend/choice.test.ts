import fs from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { globals } from 'webgpu';
import { Call } from '../../src/backend/call.ts';
import { DeviceContext, defaultContext } from '../../src/backend/context.ts';
import { surelyLacksGpu } from '../../src/backend/gpu/device.ts';
import { USAGE } from '../../src/backend/gpu/pool.ts';
import { walks } from '../../src/backend/workload.ts';
import { dbscan, nearestNeighbors } from '../../src/index.ts';
import { FaultyDevice } from '../support/faulty-device.ts';
import { uniform } from '../support/points.ts';

const searchOf = (count: number) => ({
  name: 'search',
  count,
  dims: 3,
  parts: [walks({ count, dims: 3 })],
  isUntimed: true,
});
const LARGE = searchOf(1e7);
const platform = Object.getOwnPropertyDescriptor(process, 'platform');

afterEach(() => {
  Object.defineProperty(process, 'platform', platform);
});

/** Poses as a machine that has these paths, beside those that every one has. */
function poseAs(system: string, ...paths: string[]) {
  const all = ['/dev/null', '/dev/nvme0n1', '/dev/nvram', '/dev/drm_dp_aux0', ...paths];
  const { existsSync, readdirSync } = fs;
  Object.defineProperty(process, 'platform', { value: system });
  vi.spyOn(fs, 'existsSync').mockImplementation((path) =>
    String(path).startsWith('/proc/driver') ? all.includes(String(path)) : existsSync(path),
  );
  const names = all.filter((path) => path.startsWith('/dev/')).map((path) => path.slice('/dev/'.length));
  return vi
    .spyOn(fs, 'readdirSync')
    .mockImplementation((path, options) => (path === '/dev' ? names : readdirSync(path, options)));
}

/** An adapter of this description, which starts the tests' own device under that name. */
async function adapterNamed(description: string) {
  const { device } = await defaultContext().runtime();
  const info = { description };
  const renamed = new Proxy(device, {
    get: (_, key) => (key === 'adapterInfo' ? info : (device[key]?.bind?.(device) ?? device[key])),
  });
  return { info, limits: device.limits, requestDevice: vi.fn(async () => renamed) };
}

const spyOnDawn = (adapter) => vi.spyOn(globals.GPU.prototype, 'requestAdapter').mockResolvedValue(adapter);

async function backendFor(context: DeviceContext, backend = 'auto', workload = LARGE) {
  const [chosen] = await new Call({ backend, context }).run(workload, async (engine) => engine.backend);
  return chosen;
}

describe('the lack of a GPU', () => {
  it('is sure on Linux with no sign of a driver', () => {
    poseAs('linux');
    expect(surelyLacksGpu()).toBe(true);
  });

  it.each([
    '/dev/dri',
    '/dev/dxg',
    '/dev/nvidia0',
    '/dev/nvidiactl',
    '/dev/nvhost-gpu',
    '/dev/mali0',
    '/dev/kgsl-3d0',
    '/proc/driver/nvidia',
  ])('is not sure with %s', (path) => {
    poseAs('linux', path);
    expect(surelyLacksGpu()).toBe(false);
  });

  it.each(['darwin', 'win32'])('is not sure on %s', (system) => {
    poseAs(system);
    expect(surelyLacksGpu()).toBe(false);
  });

  it('is not sure where /dev cannot be read', () => {
    poseAs('linux').mockImplementationOnce(() => {
      throw new Error('EACCES');
    });
    expect(surelyLacksGpu()).toBe(false);
  });
});

describe('where Linux shows no GPU', () => {
  it('auto asks for no adapter', async () => {
    const request = spyOnDawn(await adapterNamed('a card'));
    poseAs('linux');
    expect(await backendFor(new DeviceContext())).toBe('cpu');
    expect(request).not.toHaveBeenCalled();
  });

  it("backend: 'gpu' still asks, and auto then goes by the device", async () => {
    spyOnDawn(await adapterNamed('a card'));
    poseAs('linux');
    const context = new DeviceContext();
    expect([await backendFor(context, 'gpu'), await backendFor(context)]).toEqual(['gpu', 'gpu']);
  });

  it("auto takes the caller's device", async () => {
    const { context } = await FaultyDevice.create();
    poseAs('linux');
    expect(await backendFor(context)).toBe('gpu');
  });

  it("auto takes the host's own WebGPU", async () => {
    const adapter = await adapterNamed('a card');
    poseAs('linux');
    vi.stubGlobal('navigator', { gpu: { requestAdapter: async () => adapter } });
    expect(await backendFor(new DeviceContext())).toBe('gpu');
  });
});

describe('where there may be a GPU, auto', () => {
  it('starts one device on hardware, and only for work that repays it', async () => {
    const adapter = await adapterNamed('a card');
    const request = spyOnDawn(adapter);
    poseAs('linux', '/dev/dri');
    const context = new DeviceContext();
    expect(await backendFor(context, 'auto', searchOf(100))).toBe('cpu');
    expect(request).not.toHaveBeenCalled();
    expect(await Promise.all([backendFor(context), backendFor(context)])).toEqual(['gpu', 'gpu']);
    expect(adapter.requestDevice).toHaveBeenCalledOnce();
  });

  it.each(['llvmpipe (LLVM 15)', 'SwiftShader Device', 'Microsoft Basic Render Driver'])(
    'looks once at %s, and starts no device',
    async (name) => {
      const adapter = await adapterNamed(name);
      const request = spyOnDawn(adapter);
      poseAs('linux', '/dev/dri');
      const context = new DeviceContext();
      expect([await backendFor(context), await backendFor(context)]).toEqual(['cpu', 'cpu']);
      expect(request).toHaveBeenCalledOnce();
      expect(adapter.requestDevice).not.toHaveBeenCalled();
    },
  );

  it('takes the CPU if there is no adapter, or it gives no device', async () => {
    const adapter = await adapterNamed('a card');
    adapter.requestDevice.mockRejectedValue(new Error('refused'));
    spyOnDawn(adapter).mockResolvedValueOnce(null);
    poseAs('linux', '/dev/dri');
    expect(await backendFor(new DeviceContext())).toBe('cpu');
    expect(await backendFor(new DeviceContext())).toBe('cpu');
    expect(adapter.requestDevice).toHaveBeenCalledOnce();
  });
});

describe('on an adapter that poses as hardware, auto', () => {
  async function posing(threads = 1) {
    const adapter = await adapterNamed('a card');
    const request = spyOnDawn(adapter);
    poseAs('linux', '/dev/dri');
    // With the clock stopped, every wait is prompt however busy the machine is.
    vi.spyOn(performance, 'now').mockReturnValue(0);
    return { adapter, request, context: new DeviceContext(undefined, { threads }) };
  }

  it('reaches the GPU by repeated calls, and stays there', async () => {
    const { context, adapter } = await posing();
    const backends = [];
    for (let call = 0; call < 12; call++) backends.push(await backendFor(context, 'auto', searchOf(1e5)));
    expect(backends.join()).toMatch(/^(cpu,){2,}gpu(,gpu)+$/);
    expect(adapter.requestDevice).toHaveBeenCalledOnce();
  });

  it('asks for no adapter however often small work comes', async () => {
    const { context, request } = await posing();
    for (let call = 0; call < 1000; call++) await backendFor(context, 'auto', searchOf(1000));
    await nearestNeighbors(uniform(500, 3), { neighbors: 4, context });
    expect(request).not.toHaveBeenCalled();
  });

  it('times a wait, and leaves a device whose waits outlast the work', async () => {
    const { context } = await posing();
    const runtime = await context.runtime();
    vi.spyOn(runtime, 'timeWait').mockImplementation(async () => runtime.pace.record(0, 0, 100));
    const chatty = { ...searchOf(1e6), parts: [...searchOf(1e6).parts, { waits: 20 }] };
    expect(await backendFor(context, 'auto', chatty)).toBe('cpu');
    expect(await backendFor(context)).toBe('gpu');
    expect(runtime.timeWait).toHaveBeenCalledOnce();
  });

  it('leaves a device that turned out slow', async () => {
    const { context } = await posing();
    const workload = { ...LARGE, isUntimed: false };
    await new Call({ backend: 'auto', context }).run(workload, async ({ backend }) => {
      expect(backend).toBe('gpu');
      performance.now.mockReturnValue(60_000);
    });
    expect(await backendFor(context, 'auto', workload)).toBe('cpu');
  });

  it('keeps points that are in a GPUBuffer on the device, however few', async () => {
    const { device } = await defaultContext().runtime();
    const buffer = device.createBuffer({ size: 80, usage: USAGE.bindable });
    const context = new DeviceContext(device);
    expect((await dbscan({ buffer, count: 10, dims: 2 }, { radius: 1, context })).backend).toBe('gpu');
    buffer.destroy();
  });
});
