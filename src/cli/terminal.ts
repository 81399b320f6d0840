/** Where a command writes. */
export interface Terminal {
  out(text: string): void;
  error(text: string): void;
  /** Whether a person is watching standard error. */
  readonly isInteractive: boolean;
}

export const CLEAR_LINE = '\x1b[2K';
const BAR_WIDTH = 24;
const REDRAW_MILLISECONDS = 100;

export interface ProgressLine {
  show(progress: { stage: string; fraction: number }): void;
  clear(): void;
}

export function progressLine(terminal: Terminal): ProgressLine {
  let drawnAt = -Infinity;
  return {
    show({ stage, fraction }) {
      if (!terminal.isInteractive || performance.now() - drawnAt < REDRAW_MILLISECONDS) return;
      drawnAt = performance.now();
      const bar = '█'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
      terminal.error(`${CLEAR_LINE}${bar} ${String(Math.floor(100 * fraction)).padStart(3)}% ${stage}\r`);
    },
    clear() {
      if (drawnAt > -Infinity) terminal.error(`${CLEAR_LINE}\r`);
    },
  };
}

/** Names and cells come from files, and must not be able to steer a terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, '\ufffd');
}

/** Two columns, the first padded to one width. */
export function aligned(rows: readonly (readonly [string, string])[], indent = ''): string {
  const width = Math.max(...rows.map(([label]) => label.length));
  return rows.map(([label, text]) => `${`${indent}${label.padEnd(width)}  ${text}`.trimEnd()}\n`).join('');
}
