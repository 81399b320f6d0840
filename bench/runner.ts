import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { withoutDriverNoise } from '../scripts/drivers.ts';
import { describeBytes } from '../src/data/errors.ts';

export interface Launch {
  /** The program and its arguments. */
  command: string[];
  /** What to suggest if it cannot start. */
  install?: string;
}

export interface Limits {
  /** For one call. */
  timeoutSeconds: number;
  memoryBytes: number;
}

/** Why there is no figure. A refusal, a limit or a missing peer is a finding; only `failed` is a fault. */
export interface Stopped {
  reason: string;
  install?: string;
  failed?: boolean;
}

const HAS_GROUPS = process.platform !== 'win32';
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

/**
 * A contender in a process of its own. It is sent `run` or `save`, a line at a time, and answers
 * `@done SECONDS`, `@refused WHY` or `@missing WHAT`.
 */
export class Runner {
  stopped: Stopped | undefined;
  peakBytes = 0;
  private readonly limits: Limits;
  private readonly install: string | undefined;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly closed: Promise<unknown>;
  private readonly lines: AsyncIterator<string>;
  private errors = '';

  constructor({ command: [program, ...words], install }: Launch, limits: Limits) {
    this.limits = limits;
    this.install = install;
    const env = { ...process.env, MESA_SHADER_CACHE_DISABLE: 'true' };
    this.child = spawn(program, words, { env, detached: HAS_GROUPS });
    this.closed = new Promise((resolve) => this.child.on('close', resolve));
    this.lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
    this.child.on('error', () => this.missing(`no ${program}`));
    // A closed pipe means that the process has ended, which `ask` reports.
    this.child.stdin.on('error', () => undefined);
    this.child.stderr.on('data', (chunk) => {
      this.errors = (this.errors + chunk).slice(-4000);
    });
  }

  /** Gives the seconds that it took, by the contender's own clock; NaN once it has stopped. */
  async ask(command: 'run' | 'save'): Promise<number> {
    const deadline = performance.now() + this.limits.timeoutSeconds * 1000;
    const watcher = setInterval(() => this.watch(deadline), POLL_MILLISECONDS);
    this.child.stdin.write(`${command}\n`);
    const seconds = await this.answer();
    clearInterval(watcher);
    this.watch(Infinity);
    return seconds;
  }

  async end(): Promise<void> {
    this.kill();
    await this.closed;
  }

  private async answer(): Promise<number> {
    for (let line = await this.lines.next(); !line.done; line = await this.lines.next()) {
      const [, answer, detail] = /@(done|refused|missing) (.*)/.exec(line.value) ?? [];
      if (answer === 'done') return Number(detail);
      if (answer === 'refused') this.stop({ reason: `refused, ${detail}` });
      if (answer === 'missing') this.missing(detail);
    }
    await this.closed;
    const status = this.child.signalCode ?? `status ${this.child.exitCode}`;
    this.stop({ reason: `failed with ${status}\n${withoutDriverNoise(this.errors).trim()}`, failed: true });
    return NaN;
  }

  private watch(deadline: number): void {
    const { memoryBytes, timeoutSeconds } = this.limits;
    this.peakBytes = Math.max(this.peakBytes, residentBytes(this.child.pid));
    if (this.peakBytes > memoryBytes) this.stop({ reason: `stopped, over ${describeBytes(memoryBytes)}` });
    if (performance.now() > deadline) this.stop({ reason: `stopped, over ${timeoutSeconds} s` });
  }

  /** With its group, since a peer's own workers would keep the pipes open. */
  private kill(): void {
    const { pid } = this.child;
    try {
      if (pid) process.kill(HAS_GROUPS ? -pid : pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  }

  private missing(what: string): void {
    this.stop({ reason: `missing, ${what.trim()}`, install: this.install });
  }

  private stop(why: Stopped): void {
    this.stopped ??= why;
    this.kill();
  }
}
