import { MassifError } from '../../data/errors.ts';
import { nextTask } from '../progress.ts';
import { Heap } from './heap.ts';
import { hasThreads, startThread, type Thread } from './threads.ts';

/** A call of one of a module's functions. */
export type WasmCall = readonly [name: string, ...words: number[]];

/** Work in slices that may run in any order and at once. */
export interface Slices {
  /** What a thread calls before its first slice. A module's globals are each thread's own. */
  setUp(thread: number): readonly WasmCall[];
  /** The function that takes the first and the end of a slice. */
  readonly run: string;
  readonly count: number;
  readonly step: number;
}

interface PoolWorker {
  readonly thread?: Thread;
  /** The modules that it has been sent. */
  readonly ids: Map<WebAssembly.Module, number>;
  lost: boolean;
}

/** A job's board holds the number of the next slice, and then one of these for each worker. */
const [WORKING, FAILED] = [1, -1];
/** Shared memory cannot shrink, and is freed only when its threads end: an idle pool is let go. */
const IDLE_MILLISECONDS = 3000;
const NAP_MILLISECONDS = 10;

/** The process's worker threads and the memory that they share. One pass has them at a time. */
export class WorkerPool {
  /** The collector does not count shared memory, so a pool that it has yet to free is used again. */
  private static last: WeakRef<WorkerPool> | undefined;
  readonly heap = new Heap(true);
  /** Milliseconds of sliced work since it last had no workers. */
  worked = 0;
  /** Thread 0 is the caller's, so worker i is thread i + 1. */
  private readonly workers: PoolWorker[] = [];
  private inUse = false;
  private idleTimer: ReturnType<typeof setTimeout> | undefined;

  /** Undefined if another pass has it, or memory cannot be shared here. */
  static acquire(): WorkerPool | undefined {
    let pool = WorkerPool.last?.deref();
    if (!hasThreads || pool?.inUse) return undefined;
    try {
      pool ??= new WorkerPool();
    } catch {
      return undefined;
    }
    WorkerPool.last = new WeakRef(pool);
    pool.inUse = true;
    clearTimeout(pool.idleTimer);
    return pool;
  }

  get hasWorkers(): boolean {
    return this.workers.length > 0;
  }

  release(): void {
    this.inUse = false;
    this.idleTimer = setTimeout(() => this.stopWorkers(), IDLE_MILLISECONDS);
    this.idleTimer.unref?.();
  }

  /** Has the workers join in. None is waited for: one that starts late finds fewer slices left. */
  invite(module: WebAssembly.Module, board: Int32Array, { setUp, run, count, step }: Slices): void {
    for (let thread = 1; thread < board.length; thread++) {
      this.workers[thread - 1] ??= startWorker();
      const worker = this.workers[thread - 1];
      if (worker.lost) continue;
      const news = !worker.ids.has(module) && { module, memory: this.heap.memory };
      if (news) worker.ids.set(module, worker.ids.size);
      const id = worker.ids.get(module);
      worker.thread?.postMessage({ id, ...news, board, thread, setUp: setUp(thread), run, count, step });
    }
  }

  /** Waits for the slices that workers have begun. */
  async gather(board: Int32Array): Promise<void> {
    let failed = false;
    for (let thread = 1; thread < board.length; thread++) {
      const working = (): boolean => Atomics.load(board, thread) === WORKING;
      while (working() && !this.workers[thread - 1].lost) {
        nap(board, thread);
        if (working()) await nextTask();
      }
      failed ||= (working() && this.workers[thread - 1].lost) || Atomics.load(board, thread) === FAILED;
    }
    if (!failed) return;
    this.stopWorkers();
    const advice = 'Try again, or pass context: createContext({ threads: 1 })';
    throw new MassifError(
      'OUT_OF_MEMORY',
      `A worker thread failed, most likely for lack of memory. ${advice}.`,
    );
  }

  private stopWorkers(): void {
    for (const { thread } of this.workers.splice(0)) thread?.terminate();
    this.worked = 0;
  }
}

function startWorker(): PoolWorker {
  const worker = { ids: new Map(), lost: false };
  try {
    const thread = startThread(() => {
      worker.lost = true;
    });
    return Object.assign(worker, { thread });
  } catch {
    return { ...worker, lost: true };
  }
}

function nap(board: Int32Array, thread: number): void {
  try {
    Atomics.wait(board, thread, WORKING, NAP_MILLISECONDS);
  } catch {
    // A page's main thread may not wait, and polls instead.
  }
}
