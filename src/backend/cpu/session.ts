import { asWords } from '../../math/float.ts';
import type { Column, Words } from '../columns/column.ts';
import type { Progress } from '../progress.ts';
import type { Tuning } from '../tuning.ts';
import type { Fields } from '../wgsl.ts';
import { Heap, type WasmExports } from './heap.ts';
import { usualThreadCount } from './threads.ts';
import { recordWords, type WasmModule } from './wasm-module.ts';
import { type Slices, WorkerPool } from './worker-pool.ts';

export type { WasmExports };

export interface Spread extends Slices {
  readonly wasm: WasmModule;
  /** Runs on the calling thread while the others begin. */
  meanwhile?(): void;
  /** How much of the pass is done when `done` of the count is; by default that share. */
  fraction?(done: number): number;
}

/** Threads take longer than this to start, in milliseconds, so less work is done without them. */
const WORTH_THREADS = 20;

/** One call's use of WebAssembly. An allocation lasts until its pass ends, and a column until its scope does. */
export class CpuSession {
  readonly progress: Progress;
  readonly tuning: Tuning;
  /** Held during a pass and while there are columns, if no other call has it. */
  private pool: WorkerPool | undefined;
  /** For passes without the pool. It cannot shrink, so it goes with the call. */
  private ownHeap: Heap | undefined;
  private heldHeap: Heap | undefined;
  /** The allocations of each open scope. */
  private readonly scopes: number[][] = [];
  private readonly columns = new Map<Column, number>();

  constructor(progress: Progress, tuning: Tuning) {
    this.progress = progress;
    this.tuning = tuning;
  }

  /** Taken at its first use, since many passes on the GPU need none. */
  private get heap(): Heap {
    if (this.heldHeap) return this.heldHeap;
    this.pool = this.tuning.threads === 1 ? undefined : WorkerPool.acquire();
    if (!this.pool) this.ownHeap ??= new Heap(false);
    this.heldHeap = this.pool?.heap ?? (this.ownHeap as Heap);
    return this.heldHeap;
  }

  /** The most threads that take part in this pass, the caller's included. */
  get threads(): number {
    return this.heap === this.pool?.heap ? (this.tuning.threads ?? usualThreadCount()) : 1;
  }

  /** The functions of a module, on the calling thread. */
  async load(wasm: WasmModule): Promise<WasmExports> {
    return (await this.heap.load(wasm.text)).kernel;
  }

  /** The address of `words` zeros. */
  allocate(words: number): number {
    return this.inScope(this.heap.allocate(words, true));
  }

  /** The address of `words` that hold anything, for an array that is written before it is read. */
  reserve(words: number): number {
    return this.inScope(this.heap.allocate(words, false));
  }

  /** The address of a copy of the values, in room for `words`. */
  upload(values: Words, words = values.length): number {
    return this.write(this.reserve(words), values);
  }

  addressOf(column: Column): number {
    const known = this.columns.get(column);
    if (known) return known;
    const { room, width, initial } = column;
    const address = this.heap.allocate(room * width, initial === 'zeros');
    this.columns.set(column, address);
    column.free = () => {
      this.columns.delete(column);
      this.heap.free(address);
      this.releaseIfUnused();
    };
    return typeof initial === 'string' ? address : this.write(address, initial);
  }

  /** The address of an `@unmanaged class` that the module declares, filled in by its fields' names. */
  record(wasm: WasmModule, name: string, fields: Fields): number {
    return this.upload(recordWords(wasm, name, fields));
  }

  /** A view of the memory. The next allocation may detach it. */
  words(address: number, length: number): Uint32Array {
    return new Uint32Array(this.heap.memory.buffer, address, length);
  }

  /** A view of the memory. The next allocation may detach it. */
  floats(address: number, length: number): Float32Array {
    return new Float32Array(this.heap.memory.buffer, address, length);
  }

  /**
   * Runs all slices, on all threads. Which thread gets a slice varies, so no result may depend on it.
   * A slice should take from 0.1 to 10 ms.
   */
  async spread(job: Spread): Promise<void> {
    const { count, step, fraction = (done) => done / count } = job;
    const { module, kernel } = await this.heap.load(job.wasm.text);
    const slices = Math.ceil(count / step);
    const threads = Math.min(this.threads, slices);
    const pool = threads > 1 ? this.pool : undefined;
    const board = pool ? new Int32Array(new SharedArrayBuffer(4 * threads)) : new Int32Array(1);
    const started = performance.now();
    let invited = false;
    const invite = (): void => {
      if (!pool || invited) return;
      invited = pool.hasWorkers || pool.worked + performance.now() - started > WORTH_THREADS;
      if (invited) pool.invite(module, board, job);
    };
    try {
      invite();
      job.meanwhile?.();
      for (const [name, ...words] of job.setUp(0)) kernel[name](...words);
      for (let slice = Atomics.add(board, 0, 1); slice < slices; slice = Atomics.add(board, 0, 1)) {
        const end = Math.min(count, (slice + 1) * step);
        kernel[job.run](slice * step, end);
        invite();
        await this.progress.tick(fraction(end));
      }
    } finally {
      // After an abort too: the memory is not free while a worker writes to it.
      Atomics.store(board, 0, slices);
      await pool?.gather(board);
      if (pool) pool.worked += performance.now() - started;
    }
  }

  /** Frees what `work` allocates when it ends. */
  async scoped<T>(work: () => Promise<T> | T): Promise<T> {
    this.scopes.push([]);
    try {
      return await work();
    } finally {
      for (const address of this.scopes.pop()?.reverse() ?? []) this.heap.free(address);
      this.releaseIfUnused();
    }
  }

  private inScope(address: number): number {
    this.scopes[this.scopes.length - 1].push(address);
    return address;
  }

  private write(address: number, values: Words): number {
    this.words(address, values.length).set(asWords(values));
    return address;
  }

  private releaseIfUnused(): void {
    if (this.scopes.length > 0 || this.columns.size > 0) return;
    this.pool?.release();
    [this.pool, this.heldHeap] = [undefined, undefined];
  }
}
