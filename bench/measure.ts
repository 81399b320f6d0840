import { spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { withoutDriverNoise } from '../scripts/drivers.ts';
import { describeBytes } from '../src/data/errors.ts';

export interface Contender {
  name: string;
  /** The program and its arguments. The request follows them, as JSON. */
  command: string[];
  request: Record<string, unknown>;
  /** The Debian packages to name if it cannot start. */
  packages: string[];
}

export interface Limits {
  repeats: number;
  /** For one call. */
  timeoutSeconds: number;
  memoryBytes: number;
}

export interface Measured {
  seconds: number;
  coldSeconds: number;
  peakBytes: number;
}

/** Why there is no figure. A refusal or a limit is a finding; only `failed` is a fault. */
export interface Stopped {
  reason: string;
  failed?: boolean;
}

const POLL_MILLISECONDS = 100;

/** The peak so far on Linux; elsewhere the present size, which polling turns into a peak. */
function residentBytes(pid: number | undefined): number {
  try {
    const kibibytes =
      process.platform === 'linux'
        ? /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]
        : spawnSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' }).stdout;
    return Number(kibibytes ?? 0) * 1024;
  } catch {
    return 0;
  }
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Runs a contender in a process of its own. It is sent `run` or `save`, a line at a time, and answers
 * `@done SECONDS`, `@refused WHY` or `@missing WHAT`. The first call gives the cold time and the memory.
 */
export async function measure(contender: Contender, limits: Limits): Promise<Measured | Stopped> {
  const [program, ...programArguments] = contender.command;
  const started = performance.now();
  const child = spawn(program, [...programArguments, JSON.stringify(contender.request)], {
    env: { ...process.env, MESA_SHADER_CACHE_DISABLE: 'true' },
  });
  const closed = new Promise((resolve) => child.on('close', resolve));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  let stopped: Stopped | undefined;
  let errors = '';
  let peakBytes = 0;
  let deadline = Infinity;

  function stop(reason: string): void {
    stopped ??= { reason };
    child.kill('SIGKILL');
  }

  function missing(what: string): void {
    stop(`missing (${what.trim()}): apt-get install ${contender.packages.join(' ')}`);
  }

  function watch(): void {
    peakBytes = Math.max(peakBytes, residentBytes(child.pid));
    if (peakBytes > limits.memoryBytes) stop(`stopped: over ${describeBytes(limits.memoryBytes)}`);
    if (performance.now() > deadline) stop(`stopped: over ${limits.timeoutSeconds} s`);
  }

  async function ask(command: 'run' | 'save'): Promise<number> {
    deadline = performance.now() + limits.timeoutSeconds * 1000;
    child.stdin.write(`${command}\n`);
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      const [, answer, detail] = /@(done|refused|missing) (.*)/.exec(line.value) ?? [];
      if (answer === 'done') return Number(detail);
      if (answer === 'refused') stop(`refused, ${detail}`);
      if (answer === 'missing') missing(detail);
    }
    await closed;
    const status = child.signalCode ?? `status ${child.exitCode}`;
    stopped ??= { reason: `failed with ${status}\n${withoutDriverNoise(errors).trim()}`, failed: true };
    return NaN;
  }

  child.on('error', () => missing(`no ${program}`));
  // A closed pipe means that the process has ended, which `ask` reports.
  child.stdin.on('error', () => undefined);
  child.stderr.on('data', (chunk) => {
    errors = (errors + chunk).slice(-4000);
  });
  const watcher = setInterval(watch, POLL_MILLISECONDS);
  try {
    await ask('run');
    watch();
    const first = { coldSeconds: (performance.now() - started) / 1000, peakBytes };
    const times: number[] = [];
    while (!stopped && times.length < limits.repeats) times.push(await ask('run'));
    if (!stopped && contender.request.field) await ask('save');
    return stopped ?? { ...first, seconds: median(times) };
  } finally {
    clearInterval(watcher);
    child.kill('SIGKILL');
    await closed;
  }
}
