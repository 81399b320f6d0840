import type { Scores } from './scores.ts';
import { grouped } from './summary.ts';

/** One method's outcome. If it has no `clusterCount`, the note says why. */
export interface Entry {
  readonly method: string;
  readonly backend?: 'gpu' | 'cpu';
  readonly clusterCount?: number;
  readonly noiseCount?: number;
  readonly scores?: Scores & { readonly silhouette?: number };
  readonly seconds?: number;
  readonly note: string;
  readonly warnings?: readonly string[];
}

const counted = (count?: number): string | undefined => (count === undefined ? undefined : grouped(count));

const COLUMNS: [title: string, cell: (entry: Entry) => string | undefined][] = [
  ['Clusters', ({ clusterCount }) => counted(clusterCount)],
  ['Noise', ({ noiseCount }) => counted(noiseCount)],
  ['Silhouette', ({ scores }) => scores?.silhouette?.toFixed(3)],
  ['ARI', ({ scores }) => scores?.adjustedRandIndex?.toFixed(3)],
  ['NMI', ({ scores }) => scores?.normalizedMutualInfo?.toFixed(3)],
  ['Seconds', ({ seconds }) => seconds?.toFixed(2)],
];

/** A column that no method fills is left out. */
export function formatTable(entries: readonly Entry[]): string {
  const filled = COLUMNS.filter(([, cell]) => entries.some(cell));
  const rows = [
    ['Method', ...filled.map(([title]) => title)],
    ...entries.map((entry) => [entry.method, ...filled.map(([, cell]) => cell(entry) ?? '-')]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row, index) => {
    const cells = row.map((text, column) =>
      column === 0 ? text.padEnd(widths[0]) : text.padStart(widths[column]),
    );
    return [...cells, entries[index - 1]?.note ?? ''].join('  ').trimEnd();
  });
  return `${lines.join('\n')}\n`;
}
