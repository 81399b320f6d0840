import entry from '../../../shaders/runtime/entry.wgsl?raw';
import { MassifError } from '../../data/errors.ts';
import { type Binding, type Constants, compose, type Fields, structWriter } from '../wgsl.ts';
import { type AdapterInfo, describeDevice, waitQuietly } from './device.ts';
import { Pace } from './pace.ts';
import { BufferPool } from './pool.ts';

/** WGSL pieces that together define `fn run(invocation: u32)`. */
export interface KernelSource {
  readonly label: string;
  readonly pieces: readonly string[];
  /** What the pieces are compiled for. Sizes belong in uniforms, so that a new n compiles nothing. */
  readonly constants?: Constants;
  /** The resources that `run` reaches, if the pieces declare more. */
  readonly uses?: readonly string[];
}

export interface Kernel {
  readonly label: string;
  readonly pipeline: GPUComputePipeline;
  readonly layout: GPUBindGroupLayout;
  readonly workgroupSize: number;
  readonly bindings: readonly (Binding & { readonly write?: (fields: Fields) => Uint32Array })[];
}

const COMPUTE_STAGE = 0x4;
/** How long after a failed mapping the loss that caused it may be announced. */
const LOSS_MILLISECONDS = 500;

/** What lasts as long as a device: its compiled kernels and its buffers. */
export class GpuRuntime {
  readonly device: GPUDevice;
  readonly adapter: AdapterInfo;
  readonly pool: BufferPool;
  readonly pace: Pace;
  readonly maxWorkgroups: number;
  /** Set once the device is gone. */
  loss: MassifError | undefined;
  private readonly lost: Promise<void>;
  private readonly kernels = new Map<string, Promise<Kernel>>();
  /** A short name for each piece, so that a cache key need not hold its text. */
  private readonly pieceIds = new Map<string, number>();

  constructor(device: GPUDevice) {
    this.device = device;
    this.adapter = describeDevice(device);
    this.pool = new BufferPool(device);
    this.pace = new Pace(this.adapter.software);
    this.maxWorkgroups = device.limits.maxComputeWorkgroupsPerDimension;
    this.lost = device.lost.then(({ message, reason }) => {
      const advice = `Try again on a new device, or with backend: 'cpu'`;
      this.end(new MassifError('DEVICE_LOST', `The GPU device was lost (${message || reason}). ${advice}.`));
    });
  }

  /** Lets go of the buffers and kernels. Calls that are still running stop at their next submit. */
  end(reason: MassifError): void {
    this.loss ??= reason;
    this.pool.close();
    this.kernels.clear();
  }

  get kernelCount(): number {
    return this.kernels.size;
  }

  /** Shows `pace` a wait for nothing. A failure is left for the next call to meet. */
  async timeWait(): Promise<void> {
    const started = performance.now();
    await waitQuietly(this.device.queue.onSubmittedWorkDone()).catch(() => undefined);
    this.pace.record(0, 0, performance.now() - started);
  }

  kernel(source: KernelSource, workgroupSize: number): Promise<Kernel> {
    const ids = source.pieces.map((piece) => {
      if (!this.pieceIds.has(piece)) this.pieceIds.set(piece, this.pieceIds.size);
      return this.pieceIds.get(piece);
    });
    const key = JSON.stringify([ids, source.constants, workgroupSize]);
    const known = this.kernels.get(key);
    if (known) return known;
    const kernel = waitQuietly(this.compile(source, workgroupSize));
    this.kernels.set(key, kernel);
    // A failure may be a passing one, such as a lack of memory.
    kernel.catch(() => this.kernels.delete(key));
    return kernel;
  }

  /**
   * Runs `calls` inside error scopes and gives what they caught. WebGPU does not throw: without
   * this, a failed call leaves zeros. Nothing is awaited inside, so no other run's error gets in.
   */
  guard(calls: () => void): Promise<MassifError | undefined> {
    const { device } = this;
    const scopes = ['validation', 'internal', 'out-of-memory'] as const;
    for (const scope of scopes) device.pushErrorScope(scope);
    let thrown: Error | undefined;
    try {
      calls();
    } catch (error) {
      thrown = error as Error;
    }
    return Promise.all(scopes.map(() => device.popErrorScope())).then(
      ([memory, internal, validation]) => {
        if (memory) {
          // The next call should not find the memory taken by buffers that nothing uses.
          this.pool.drain();
          const advice = `Use fewer points, or backend: 'cpu'`;
          return new MassifError('OUT_OF_MEMORY', `The GPU is out of memory (${memory.message}). ${advice}.`);
        }
        const cause = thrown ?? internal ?? validation;
        return cause ? this.failure(cause) : undefined;
      },
      (cause) => this.failure(cause),
    );
  }

  /** A mapping that fails with no error in any scope is the first sign of a lost device. */
  async mappingFailure(cause: Error): Promise<MassifError> {
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, LOSS_MILLISECONDS);
      this.lost.then(() => resolve(clearTimeout(timer)));
    });
    return this.failure(cause);
  }

  private failure(cause: unknown): MassifError {
    const message = `The GPU failed: ${(cause as Error).message}. Try backend: 'cpu'.`;
    return this.loss ?? new MassifError('GPU_ERROR', message, { cause });
  }

  private async compile(source: KernelSource, workgroupSize: number): Promise<Kernel> {
    const { label, pieces, constants, uses } = source;
    const { device } = this;
    const all = { WORKGROUP_SIZE: workgroupSize, ...constants };
    const { code, bindings: declared } = compose([...pieces, entry], all);
    const bindings = declared.filter(({ name }) => uses?.includes(name) ?? true);
    let building: Promise<[GPUBindGroupLayout, GPUComputePipeline]> | undefined;
    const caught = this.guard(() => {
      const entries = bindings.map(({ type, binding }) => ({
        binding,
        visibility: COMPUTE_STAGE,
        buffer: { type },
      }));
      const layout = device.createBindGroupLayout({ label, entries });
      const pipeline = device.createComputePipelineAsync({
        label,
        layout: device.createPipelineLayout({ label, bindGroupLayouts: [layout] }),
        compute: { module: device.createShaderModule({ label, code }), entryPoint: 'main' },
      });
      building = Promise.all([layout, pipeline]);
    });
    const [built, error] = await Promise.all([building?.catch((cause) => this.failure(cause)), caught]);
    if (error || !Array.isArray(built)) throw error ?? built;
    return {
      label,
      layout: built[0],
      pipeline: built[1],
      workgroupSize: all.WORKGROUP_SIZE,
      bindings: bindings.map((binding) =>
        binding.type === 'uniform' ? { ...binding, write: structWriter(code, binding.declared) } : binding,
      ),
    };
  }
}
