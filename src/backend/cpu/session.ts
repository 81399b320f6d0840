import { describeBytes, MassifError } from '../../data/errors.ts';
import type { Progress } from '../progress.ts';
import type { Tuning } from '../tuning.ts';

/** A WebAssembly module's functions. Addresses are plain numbers. */
export type WasmExports = Readonly<Record<string, (...words: number[]) => number>>;

const PAGE_BYTES = 65536;
const CACHE_LINE = 64;
/** Address zero stands for "none", and the compiler may put constants just above it. */
const HEAP_START = 4096;

const compiled = new Map<string, Promise<WebAssembly.Module>>();

function compile(base64: string): Promise<WebAssembly.Module> {
  const module =
    compiled.get(base64) ?? WebAssembly.compile(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)));
  compiled.set(base64, module);
  return module;
}

/**
 * One call's WebAssembly memory and the modules that work in it. An allocation lasts until its pass
 * ends. The memory cannot shrink, so it goes with the call.
 */
export class CpuSession {
  readonly progress: Progress;
  readonly tuning: Tuning;
  private readonly instances = new Map<string, WasmExports>();
  private heap: WebAssembly.Memory | undefined;
  private top = HEAP_START;
  /** Below this, memory has been used before and is no longer zero. */
  private touched = HEAP_START;

  constructor(progress: Progress, tuning: Tuning) {
    this.progress = progress;
    this.tuning = tuning;
  }

  private get memory(): WebAssembly.Memory {
    this.heap ??= new WebAssembly.Memory({ initial: 1 });
    return this.heap;
  }

  /** The functions of a module that was imported with `?wasm`. */
  async load(base64: string): Promise<WasmExports> {
    let functions = this.instances.get(base64);
    if (!functions) {
      const instance = await WebAssembly.instantiate(await compile(base64), { env: { memory: this.memory } });
      functions = instance.exports as WasmExports;
      this.instances.set(base64, functions);
    }
    return functions;
  }

  /** The address of `words` zeros. */
  allocate(words: number): number {
    const address = this.top;
    const end = address + Math.ceil((words * 4 + 1) / CACHE_LINE) * CACHE_LINE;
    const missing = end - this.memory.buffer.byteLength;
    try {
      if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    } catch (cause) {
      const message = `The CPU backend could not get ${describeBytes(end)} of memory. Use fewer points or columns.`;
      throw new MassifError('OUT_OF_MEMORY', message, { cause });
    }
    this.words(address, (Math.min(end, this.touched) - address) / 4).fill(0);
    this.top = end;
    this.touched = Math.max(this.touched, end);
    return address;
  }

  upload(values: Float32Array | Int32Array | Uint32Array): number {
    const address = this.allocate(values.length);
    this.words(address, values.length).set(new Uint32Array(values.buffer, values.byteOffset, values.length));
    return address;
  }

  /** A view of the memory. The next allocation may detach it. */
  words(address: number, length: number): Uint32Array {
    return new Uint32Array(this.memory.buffer, address, length);
  }

  /** A view of the memory. The next allocation may detach it. */
  floats(address: number, length: number): Float32Array {
    return new Float32Array(this.memory.buffer, address, length);
  }

  /** Frees what `work` allocates when it ends. */
  async scoped<T>(work: () => Promise<T> | T): Promise<T> {
    const { top } = this;
    try {
      return await work();
    } finally {
      this.top = top;
    }
  }
}
