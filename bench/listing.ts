// The lines that are printed as each contest ends.

import { describeBytes } from '../src/data/errors.ts';
import { type Entry, fastestPeer, figuresOf } from './contest.ts';
import { duration, times } from './markdown.ts';

const TITLES = ['points', 'contender', 'median', 'calls', 'lead', 'growth', 'cold', 'memory', 'check'];
const WIDTHS = [10, 20, 10, 5, 7, 7, 9, 10];

export const LEGEND = [
  'median, calls: of the warm calls; with none, the cold one. lead: times as fast as the best peer.',
  'growth: time over that at the size before. cold: from the start of the process to its first result,',
  'with no shader cache. memory: its peak until then.',
].join('\n');

/** Text goes to the left and figures to the right; the last cell runs on. */
function line(cells: string[]): string {
  const padded = cells.map((cell, column) => {
    if (column === cells.length - 1) return cell;
    return column === 1 ? cell.padEnd(WIDTHS[column]) : cell.padStart(WIDTHS[column]);
  });
  return padded.join('  ').trimEnd();
}

export function listHeading(title: string): void {
  console.log(`\n${title}\n${line(TITLES)}`);
}

export function listEntries(size: number, entries: Entry[], smaller: Entry[] = []): void {
  const peer = fastestPeer(entries);
  for (const { name, isPeer, figures, stopped, checks } of entries) {
    const start = [size.toLocaleString('en'), isPeer ? name : `Massif ${name}`];
    if (!figures) {
      console.log(line([...start, [stopped?.reason, stopped?.install].filter(Boolean).join(': ')]));
      continue;
    }
    const before = figuresOf(smaller, name);
    const verdicts = checks.map(
      ({ field, against, agrees, evidence }) =>
        `${field} ${agrees ? 'as' : 'UNLIKE'} ${against} (${evidence})`,
    );
    const cells = [
      duration(figures.seconds),
      String(figures.warmCalls),
      peer ? times(peer.seconds / figures.seconds) : '',
      before ? times(figures.seconds / before.seconds) : '',
      duration(figures.coldSeconds),
      describeBytes(figures.peakBytes),
      verdicts.join(', '),
    ];
    console.log(line([...start, ...cells]));
  }
}
