import { readFileSync, writeFileSync } from 'node:fs';
import type { Entry } from './contest.ts';

const DOCS = new URL('../docs/', import.meta.url);
const END = '<!-- /bench -->';

/** A generated part of docs/performance.md. */
export interface Section {
  text: string;
  /** Files beside it, by name. */
  files?: Record<string, string>;
  /** All that was run for it. */
  entries: Entry[];
}

export function duration(seconds: number): string {
  return seconds < 0.1
    ? `${Number((1000 * seconds).toPrecision(3))} ms`
    : `${Number(seconds.toPrecision(3))} s`;
}

export const times = (ratio: number): string => `${ratio.toFixed(ratio < 10 ? 2 : 0)}×`;

export const verdict = (holds: boolean): string => (holds ? 'holds' : '**misses**');

export const power = (exponent: number): string =>
  `10${String(exponent).replace(/./g, (digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)] ?? '⁻')}`;

/** Round counts as powers of ten. */
export function count(value: number): string {
  const [factor, exponent] = value.toExponential().split('e').map(Number);
  if (!Number.isInteger(factor)) return value.toLocaleString('en');
  return factor === 1 ? power(exponent) : `${factor} × ${power(exponent)}`;
}

/** A median, marked if it is a cold call, or why there is none. */
export function timeOf(entry: Entry | undefined): string {
  if (!entry?.figures) return entry?.stopped?.reason.replace(/^(missing|refused|failed).*/s, '$1') ?? '';
  return `${duration(entry.figures.seconds)}${entry.figures.warmCalls > 0 ? '' : ' †'}`;
}

export const COLD_NOTE = '† One cold call, compiling included: it was too slow to repeat.';

export function writeSection(name: string, { text, files = {} }: Section): void {
  const page = new URL('performance.md', DOCS);
  const [old, marker] = [readFileSync(page, 'utf8'), `<!-- bench ${name} -->`];
  const start = old.indexOf(marker);
  const end = old.indexOf(END, start);
  if (start < 0 || end < 0) throw new Error(`docs/performance.md lacks ${marker} or ${END}.`);
  for (const [file, contents] of Object.entries(files)) writeFileSync(new URL(file, DOCS), contents);
  writeFileSync(page, `${old.slice(0, start)}${marker}\n${text}\n${old.slice(end)}`);
}
