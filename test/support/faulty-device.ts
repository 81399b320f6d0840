import { DeviceContext, defaultContext } from '../../src/backend/context.ts';
import { TILE_SHAPES } from '../../src/backend/tuning.ts';
import { withOverrides } from '../../src/measure/watch-device.ts';

/**
 * The tests' shared device in a wrapper that fails on cue, in the ways that WebGPU prescribes. It poses
 * as hardware, which `auto` may choose. The driver keeps its compiled kernels from wrapper to wrapper.
 */
export class FaultyDevice {
  readonly context: DeviceContext;
  /** How many submits and allocations there have been. */
  readonly counts = { submit: 0, allocation: 0 };
  /** Which of them fails: the device is lost at that submit, or has no memory for that allocation. */
  readonly failsAt = { submit: -1, allocation: -1 };
  /** The buffers that have not been destroyed. */
  readonly buffers = new Set<GPUBuffer>();
  private readonly real: GPUDevice;
  private readonly scopes: { filter: GPUErrorFilter; error?: { message: string } }[] = [];
  private isLost = false;
  private announceLoss: (info: object) => void;

  static async create(tuning = {}): Promise<FaultyDevice> {
    const { device, adapter } = await defaultContext().runtime();
    return new FaultyDevice(device, {
      shape: TILE_SHAPES[adapter.software ? 'software' : 'hardware'],
      ...tuning,
    });
  }

  private constructor(real: GPUDevice, tuning) {
    this.real = real;
    const device = withOverrides(real, {
      adapterInfo: { description: 'faulty adapter' },
      lost: new Promise((resolve) => {
        this.announceLoss = resolve;
      }),
      queue: withOverrides(real.queue, { submit: (commands) => this.submit(commands) }),
      createBuffer: (descriptor) => this.createBuffer(descriptor),
      pushErrorScope: (filter) => {
        this.scopes.push({ filter });
        real.pushErrorScope(filter);
      },
      popErrorScope: async () => {
        const { error } = this.scopes.pop();
        const caught = await real.popErrorScope();
        return this.isLost ? null : (error ?? caught);
      },
    });
    this.context = new DeviceContext(device, tuning);
  }

  /** From now on nothing runs and nothing is an error, except a mapping. The news comes a little later. */
  lose(): void {
    this.isLost = true;
    setTimeout(() => this.announceLoss({ reason: 'unknown', message: 'on cue' }), 1);
  }

  private submit(commands: GPUCommandBuffer[]): void {
    if (this.counts.submit++ === this.failsAt.submit) this.lose();
    if (!this.isLost) this.real.queue.submit(commands);
  }

  private createBuffer(descriptor: GPUBufferDescriptor): GPUBuffer {
    const buffer = this.real.createBuffer(descriptor);
    const [mapAsync, destroy] = [buffer.mapAsync.bind(buffer), buffer.destroy.bind(buffer)];
    if (this.counts.allocation++ === this.failsAt.allocation) {
      // Like a refused buffer, a destroyed one spoils every command that uses it.
      destroy();
      this.scopes.findLast(({ filter }) => filter === 'out-of-memory').error = { message: 'on cue' };
    }
    this.buffers.add(buffer);
    return Object.defineProperties(buffer, {
      mapAsync: {
        value: (...range) =>
          this.isLost ? Promise.reject(new DOMException('Mapping failed', 'AbortError')) : mapAsync(...range),
      },
      destroy: { value: () => this.buffers.delete(buffer) && destroy() },
    });
  }
}
