// Worker threads as Node and browsers each provide them.

import program from './worker.js?raw';

export interface Thread {
  postMessage(message: unknown): void;
  terminate(): void;
}

/** Beyond this, memory and the host's share of a pass bound the speed. */
const MOST_THREADS = 16;

/** Not an import, which a bundler would follow into a browser build. */
const builtin = globalThis.process?.getBuiltinModule;

/** A page may hand memory to its workers only if it is cross-origin isolated. */
export const hasThreads =
  'SharedArrayBuffer' in globalThis && Boolean(builtin ?? globalThis.crossOriginIsolated);

export function usualThreadCount(): number {
  const cores = builtin?.('os').availableParallelism() ?? globalThis.navigator?.hardwareConcurrency;
  return Math.min(cores || 1, MOST_THREADS);
}

let programUrl: string | undefined;

/** It never keeps a process alive. Where threads are forbidden, it throws or calls `onLoss`. */
export function startThread(onLoss: () => void): Thread {
  if (builtin) {
    // The host's flags, such as a loader, are not meant for this thread.
    const worker = new (builtin('worker_threads').Worker)(program, { eval: true, execArgv: [], env: {} });
    worker.on('error', onLoss).unref();
    return worker;
  }
  programUrl ??= URL.createObjectURL(new Blob([program], { type: 'text/javascript' }));
  return Object.assign(new Worker(programUrl), { onerror: onLoss });
}
