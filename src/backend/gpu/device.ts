export interface AdapterInfo {
  /** What the driver calls the adapter. */
  readonly name: string;
  /** Whether it is a driver that runs on the CPU. */
  readonly software: boolean;
  /** The largest storage buffer that a kernel can bind, in bytes. */
  readonly maxBindingBytes: number;
}

/** Node aborts if Dawn's instance is collected while a device lives, so it is held for good. */
let dawn: Promise<GPU | undefined> | undefined;

async function loadDawn(): Promise<GPU | undefined> {
  // A name that no bundler can follow into a browser build.
  const name = ['web', 'gpu'].join('');
  try {
    const module: { create(flags: string[]): GPU } = await import(
      /* @vite-ignore */ /* webpackIgnore: true */ /* turbopackIgnore: true */ name
    );
    return module.create([]);
  } catch {
    // It is optional, and has no build for some platforms.
    return undefined;
  }
}

function usesDawn(): boolean {
  return !globalThis.navigator?.gpu && Boolean(globalThis.process?.versions?.node);
}

/** The names in /dev through which Linux's GPU drivers work. */
const GPU_FILES = /^(dri$|dxg|nv(idia|host|gpu)|mali|kgsl|galcore|pvr)/;
/** On a server, NVIDIA's files in /dev may not exist until a program first uses the driver. */
const NVIDIA_DRIVER = '/proc/driver/nvidia';

/** Whether that is certain without loading Dawn and a software driver, which take some 55 MiB. */
export function surelyLacksGpu(): boolean {
  if (!usesDawn() || process.platform !== 'linux') return false;
  try {
    const fs = process.getBuiltinModule('fs');
    return !fs.readdirSync('/dev').some((name) => GPU_FILES.test(name)) && !fs.existsSync(NVIDIA_DRIVER);
  } catch {
    return false;
  }
}

async function requestAdapter(): Promise<GPUAdapter | null | undefined> {
  if (usesDawn()) dawn ??= loadDawn();
  const gpu = usesDawn() ? await dawn : globalThis.navigator?.gpu;
  try {
    return await gpu?.requestAdapter({ powerPreference: 'high-performance' });
  } catch {
    return undefined;
  }
}

/** A device with WebGPU's default limits, so that what runs on one adapter runs on all. */
export async function requestDevice(): Promise<GPUDevice | undefined> {
  try {
    return await (await requestAdapter())?.requestDevice({ label: 'massif' });
  } catch {
    return undefined;
  }
}

/** What a device would run on, without the cost of starting one. */
export async function previewAdapter(): Promise<AdapterInfo | undefined> {
  const adapter = await requestAdapter();
  return adapter ? describeDevice({ adapterInfo: adapter.info, limits: adapter.limits }) : undefined;
}

export function isSoftwareName(name: string): boolean {
  return /llvmpipe|lavapipe|swiftshader|software|basic render/i.test(name);
}

export function describeDevice(device: Pick<GPUDevice, 'adapterInfo' | 'limits'>): AdapterInfo {
  const info: Partial<GPUAdapterInfo> = device.adapterInfo ?? {};
  const words = [info.vendor, info.architecture, info.device, info.description].filter(Boolean).join(' ');
  return {
    name: info.description || words || 'unnamed adapter',
    software: info.isFallbackAdapter === true || isSoftwareName(words),
    maxBindingBytes: Math.min(device.limits.maxStorageBufferBindingSize, device.limits.maxBufferSize),
  };
}

const NAP_MILLISECONDS = 0.2;

/**
 * Dawn polls for `work` at every turn of the event loop, and so takes a whole core from a software
 * adapter. Short naps between the turns give that core back.
 */
export async function waitQuietly<T>(work: Promise<T>): Promise<T> {
  if (!usesDawn()) return work;
  const never = new Int32Array(new SharedArrayBuffer(4));
  const started = performance.now();
  const nap = (): void => {
    // Never longer than the wait so far, or short jobs would pay more than they take.
    Atomics.wait(never, 0, 0, Math.min(NAP_MILLISECONDS, (performance.now() - started) / 4));
    next = setImmediate(nap);
  };
  let next = setImmediate(nap);
  try {
    return await work;
  } finally {
    clearImmediate(next);
  }
}
