import { describeBytes, MassifError } from '../../data/errors.ts';
import { fromWasmText } from './wasm-text.ts';

/** A WebAssembly module's functions. Addresses are plain numbers. */
export type WasmExports = Readonly<Record<string, (...words: number[]) => number>>;

export interface Loaded {
  readonly module: WebAssembly.Module;
  readonly kernel: WasmExports;
}

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
const CACHE_LINE = 64;
/** Address zero stands for "none", and the compiler may put constants just above it. */
const HEAP_START = 4096;

/** How a module imports its memory: shared, of 0 to 65,536 pages; and unshared, in as many bytes. */
const SHARED_IMPORT = 'memory\x02\x03\x00\x80\x80\x04';
const PLAIN_IMPORT = 'memory\x02\x00\x80\x80\x80\x00';

const compiled = [
  new Map<string, Promise<WebAssembly.Module>>(),
  new Map<string, Promise<WebAssembly.Module>>(),
];

function compile(text: string, shared: boolean): Promise<WebAssembly.Module> {
  const modules = compiled[Number(shared)];
  let module = modules.get(text);
  if (!module) {
    const built = fromWasmText(text);
    const binary = shared ? built : built.replace(SHARED_IMPORT, PLAIN_IMPORT);
    module = WebAssembly.compile(Uint8Array.from(binary, (byte) => byte.charCodeAt(0)));
    modules.set(text, module);
  }
  return module;
}

function outOfMemory(bytes: number, cause: unknown): MassifError {
  const message = `The CPU backend could not get ${describeBytes(bytes)} of memory. Use fewer points or columns.`;
  return new MassifError('OUT_OF_MEMORY', message, { cause });
}

/** A WebAssembly memory, its allocator, and the modules that work in it. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  /** The allocations, by address. */
  private readonly blocks: { readonly start: number; readonly end: number }[] = [];
  /** Below this, memory has been used before and is no longer zero. */
  private touched = HEAP_START;
  private readonly shared: boolean;
  private readonly loaded = new Map<string, Loaded>();

  constructor(shared: boolean) {
    this.shared = shared;
    try {
      this.memory = new WebAssembly.Memory({ initial: 1, ...(shared && { shared, maximum: MOST_PAGES }) });
    } catch (cause) {
      throw outOfMemory(PAGE_BYTES, cause);
    }
  }

  async load(text: string): Promise<Loaded> {
    let loaded = this.loaded.get(text);
    if (!loaded) {
      const module = await compile(text, this.shared);
      const instance = await WebAssembly.instantiate(module, { env: { memory: this.memory } });
      loaded = { module, kernel: instance.exports as WasmExports };
      this.loaded.set(text, loaded);
    }
    return loaded;
  }

  /** Takes the first gap that is large enough. Whatever `zeroed` says, zeros follow to the end of a cache line. */
  allocate(words: number, zeroed: boolean): number {
    const { blocks } = this;
    const bytes = Math.ceil((words * 4 + 1) / CACHE_LINE) * CACHE_LINE;
    let [address, at] = [HEAP_START, 0];
    while (at < blocks.length && blocks[at].start - address < bytes) address = blocks[at++].end;
    const [used, end] = [address + words * 4, address + bytes];
    const missing = end - this.memory.buffer.byteLength;
    try {
      if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    } catch (cause) {
      throw outOfMemory(end, cause);
    }
    const from = zeroed ? address : used;
    // Eight bytes at a time, since shared memory is filled element by element.
    const stale = Math.min(end, this.touched) - from;
    if (stale > 0 && zeroed) new Float64Array(this.memory.buffer, from, stale / 8).fill(0);
    else if (stale > 0) new Uint32Array(this.memory.buffer, from, stale / 4).fill(0);
    blocks.splice(at, 0, { start: address, end });
    this.touched = Math.max(this.touched, end);
    return address;
  }

  free(address: number): void {
    this.blocks.splice(
      this.blocks.findLastIndex(({ start }) => start === address),
      1,
    );
  }
}
