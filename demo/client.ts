import type { Handlers } from './worker/handlers.ts';
import type { Progress, Reply, Request } from './worker/messages.ts';

interface Watchers {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

const worker = new Worker(new URL('./worker/main.ts', import.meta.url), { type: 'module' });
const waiting = new Map<number, (reply: Reply) => void>();
const send = (request: Request): void => worker.postMessage(request);
let lastId = 0;

worker.onmessage = ({ data }: MessageEvent<Reply>) => waiting.get(data.id)?.(data);
worker.onerror = () => {
  const message = 'The worker that does the clustering has failed. Reload the page.';
  for (const [id, settle] of waiting) settle({ id, kind: 'error', message });
};

/** Asks the worker. A cancelled request rejects at once, and changes nothing there even if it was nearly done. */
export function ask<Name extends keyof Handlers>(
  name: Name,
  input: Parameters<Handlers[Name]>[0],
  { signal, onProgress }: Watchers = {},
): Promise<Awaited<ReturnType<Handlers[Name]>>> {
  const id = ++lastId;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const close = (kind: 'accept' | 'cancel'): void => {
      waiting.delete(id);
      signal?.removeEventListener('abort', cancel);
      send({ id, kind });
    };
    const cancel = (): void => {
      close('cancel');
      reject(signal?.reason);
    };
    signal?.addEventListener('abort', cancel);
    waiting.set(id, (reply) => {
      if (reply.kind === 'progress') return onProgress?.(reply.progress);
      close(reply.kind === 'done' ? 'accept' : 'cancel');
      if (reply.kind === 'done') resolve(reply.output as Awaited<ReturnType<Handlers[Name]>>);
      else reject(new Error(reply.message));
    });
    send({ id, kind: 'start', name, input });
  });
}
