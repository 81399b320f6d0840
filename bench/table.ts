import { describeBytes } from '../src/data/errors.ts';
import type { Measured } from './measure.ts';

const TITLES = ['points', 'contender', 'median', '÷ peer', 'growth', 'cold', 'memory', '÷ peer', 'check'];
const WIDTHS = [10, 28, 9, 7, 7, 9, 10, 7];

/** Text goes to the left and figures to the right; the last cell runs on. */
function line(cells: string[]): string {
  const padded = cells.map((cell, column) => {
    if (column === cells.length - 1) return cell;
    return column === 1 ? cell.padEnd(WIDTHS[column]) : cell.padStart(WIDTHS[column]);
  });
  return padded.join('  ').trimEnd();
}

function duration(seconds: number): string {
  return `${Number(seconds.toPrecision(3))} s`;
}

function ratio(value: number, base: number | undefined): string {
  return base === undefined ? '' : `${(value / base).toFixed(2)}×`;
}

export const HEADER = line(TITLES);

export const LEGEND = [
  'median: of the warm calls. ÷ peer: over the first peer, so under 1 is better. growth: over the size before.',
  'cold: from the start of the process to its first result, with no shader cache. memory: its peak until then.',
].join('\n');

export function noteRow(size: number, name: string, note: string): string {
  return line([size.toLocaleString('en'), name, note]);
}

export function figuresRow(
  size: number,
  name: string,
  { seconds, coldSeconds, peakBytes }: Measured,
  beside: { peer?: Measured; smaller?: Measured; check: string },
): string {
  return line([
    size.toLocaleString('en'),
    name,
    duration(seconds),
    ratio(seconds, beside.peer?.seconds),
    ratio(seconds, beside.smaller?.seconds),
    duration(coldSeconds),
    describeBytes(peakBytes),
    ratio(peakBytes, beside.peer?.peakBytes),
    beside.check,
  ]);
}
