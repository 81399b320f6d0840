import { messageOf } from '../words.ts';
import { handlers } from './handlers.ts';
import type { Job, Reply, Request } from './messages.ts';

const jobs = new Map<number, { controller: AbortController; change?: () => void }>();
const reply = (message: Reply): void => postMessage(message);

async function start(id: number, name: string, input: unknown): Promise<void> {
  const state: { controller: AbortController; change?: () => void } = { controller: new AbortController() };
  jobs.set(id, state);
  const job: Job = {
    signal: state.controller.signal,
    onProgress: (progress) => reply({ id, kind: 'progress', progress }),
    onAccept(change) {
      state.change = change;
    },
  };
  try {
    const handle = handlers[name as keyof typeof handlers] as (input: unknown, job: Job) => unknown;
    reply({ id, kind: 'done', output: await handle(input, job) });
  } catch (error) {
    reply({ id, kind: 'error', message: messageOf(error) });
  }
}

addEventListener('message', ({ data }: MessageEvent<Request>) => {
  if (data.kind === 'start') return void start(data.id, data.name, data.input);
  if (data.kind === 'accept') jobs.get(data.id)?.change?.();
  else jobs.get(data.id)?.controller.abort();
  jobs.delete(data.id);
});
