/** Not an import, which a bundler would follow into a browser build. */
const fs = globalThis.process?.getBuiltinModule?.('fs');

function threadTime(): number {
  // Linux brings the file up to date only at a scheduler's tick, or when it is asked for a usage.
  process.cpuUsage();
  return Number.parseInt(fs.readFileSync('/proc/thread-self/schedstat', 'latin1'), 10) / 1e6;
}

function hasThreadTime(): boolean {
  try {
    return threadTime() > 0;
  } catch {
    return false;
  }
}

/** Milliseconds: this thread's processor time where Linux gives it, which other programs cannot inflate. */
export const hostClock: { readonly kind: 'thread' | 'wall'; now(): number } = hasThreadTime()
  ? { kind: 'thread', now: threadTime }
  : { kind: 'wall', now: () => performance.now() };
