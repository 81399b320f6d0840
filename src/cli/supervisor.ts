import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { CLEAR_LINE } from './terminal.ts';

/**
 * Drivers write to file descriptor 2 from native code, and Node can neither intercept nor duplicate
 * it. So a command that may start one runs as a child process, whose standard error we filter. That
 * also lets Ctrl-C stop it at once, in the middle of any kernel.
 */
const ROLE = 'MASSIF_SUPERVISED';
const DRIVER_COMMANDS = ['cluster', 'compare', 'predict', 'measure', 'info'];
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const NOISE =
  /^(Warning: |Info: |WARNING: |error: XDG_RUNTIME_DIR|(MESA[\w-]*|libEGL):? (warning|info)|TU: |Failed to create \S+ for shader cache)/;

export const isSupervised = process.env[ROLE] !== undefined;
export const stderrIsTerminal = isSupervised
  ? process.env[ROLE] === 'terminal'
  : process.stderr.isTTY === true && process.env.TERM !== 'dumb';

export function needsSupervisor([command]: readonly string[]): boolean {
  return !isSupervised && !process.env.MASSIF_DEBUG && DRIVER_COMMANDS.includes(command);
}

/** Sorts a stream into the drivers' chatter, with the lines that continue it, and all the rest. */
export function noiseFilter(pass: (text: string) => void): { write(text: string): void; end(): string } {
  let unfinished = '';
  let withheld = '';
  let inNoise = false;
  const sort = (line: string): void => {
    inNoise = NOISE.test(line) || (inNoise && /^\s/.test(line));
    if (inNoise) withheld += line;
    else pass(line);
  };
  return {
    write(text) {
      const lines = (unfinished + text).split(/(?<=[\r\n])/);
      unfinished = /[\r\n]$/.test(text) ? '' : (lines.pop() ?? '');
      lines.forEach(sort);
    },
    end() {
      if (unfinished) sort(unfinished);
      return withheld;
    },
  };
}

/** Runs a script with the drivers' noise withheld, and gives its exit status. */
export function supervise(script: string, args: readonly string[]): Promise<number> {
  const child = spawn(process.execPath, [...process.execArgv, script, ...args], {
    stdio: ['inherit', 'inherit', 'pipe'],
    // The command opens no connection, and reading certificates would double the time that Node takes to start.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, [ROLE]: stderrIsTerminal ? 'terminal' : 'pipe' },
  });
  const filter = noiseFilter((text) => process.stderr.write(text));
  child.stderr.setEncoding('utf8').on('data', filter.write);
  for (const signal of STOP_SIGNALS) process.on(signal, () => child.kill(signal));

  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) => {
      const withheld = filter.end();
      if (!signal) return resolve(status ?? 1);
      const advice =
        signal === 'SIGKILL' ? 'Memory may have run out' : 'If a GPU was in use, try --backend cpu';
      const report = STOP_SIGNALS.some((name) => name === signal)
        ? 'massif: Stopped.'
        : `${withheld}massif: Ended by ${signal}. ${advice}.`;
      process.stderr.write(`${stderrIsTerminal ? `\r${CLEAR_LINE}` : ''}${report}\n`);
      resolve(128 + constants.signals[signal]);
    });
  });
}

/** Runs `cleanUp` if a signal stops the process before the returned function is called. */
export function onStop(cleanUp: () => void): () => void {
  const release = (): void => {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  };
  const stop = (signal: NodeJS.Signals): void => {
    cleanUp();
    release();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  return release;
}
