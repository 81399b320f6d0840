import { listNames } from '../io/features.ts';
import type { FilePoints } from '../io/index.ts';
import { SCORE_TITLES, type Scores } from './scores.ts';
import { aligned, printable } from './terminal.ts';

/** What `--json` prints. The sizes and `noiseCount`, which includes skipped rows, add up to `pointCount`. */
export interface Report {
  readonly method: string;
  readonly backend: 'gpu' | 'cpu';
  readonly pointCount: number;
  readonly dims: number;
  readonly clusterCount: number;
  readonly noiseCount: number;
  /** With --remove-ground: the part of `noiseCount` that is ground. */
  readonly groundCount?: number;

  readonly sizes: number[];
  readonly seconds: number;
  readonly warnings: string[];
  readonly scores: Scores;
}

/** What only the summary says. */
export interface Details {
  readonly points: Pick<FilePoints, 'columns' | 'leftOut'>;
  readonly skippedCount: number;
  /** Why the default method found these clusters. */
  readonly reason?: string;
  readonly adapter?: string;
  readonly truth?: string;
  readonly written: readonly string[];
}

const LISTED_SIZES = 10;

/** By hand, because starting `Intl` takes longer than clustering a small file. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');
export const counted = (count: number, noun: string): string =>
  `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

function describeSizes(sizes: number[]): string {
  const sorted = sizes.toSorted((a, b) => b - a);
  const rest = sorted.length - LISTED_SIZES;
  const listed = sorted.slice(0, LISTED_SIZES).map(grouped).join('  ');
  return rest > 0
    ? `${listed}  and ${grouped(rest)} more, down to ${grouped(sorted[sorted.length - 1])}`
    : listed;
}

export function summarize(
  report: Report,
  { points, skippedCount, reason, adapter, truth, written }: Details,
): string {
  const { method, backend, pointCount, clusterCount, seconds, groundCount } = report;
  const noise = report.noiseCount - skippedCount - (groundCount ?? 0);
  const share = `${Number(((100 * noise) / pointCount).toPrecision(2))}%`;
  const leftOut = points.leftOut.map(({ name, reason }) =>
    reason === 'attribute' ? name : `${name} (${name === truth ? 'truth' : reason})`,
  );
  const rows: [string, string][] = [
    ['Sizes', describeSizes(report.sizes)],
    ['Ground', groundCount === undefined ? '' : `${counted(groundCount, 'point')} removed, and labelled -1`],
    ['Noise', noise > 0 ? `${counted(noise, 'point')} (${share})` : ''],
    ['Skipped', skippedCount > 0 ? `${counted(skippedCount, 'row')} with a missing or infinite value` : ''],
    ['Why', reason ?? ''],
    ['Columns', listNames(points.columns)],
    ['Left out', listNames(leftOut)],
    ['Method', `${method}, on the ${backend.toUpperCase()}${adapter ? `: ${adapter}` : ''}`],
    ['Time', `${seconds.toFixed(seconds < 0.1 ? 3 : 2)} s`],
    ...Object.entries(report.scores).map(([name, value]): [string, string] => [
      'Score',
      `${SCORE_TITLES[name]} ${value.toFixed(4)} against ${truth}`,
    ]),
    ['Wrote', written.join(', ')],
    ...report.warnings
      .filter((warning) => !/^Skipped \d+ of/.test(warning))
      .map((warning): [string, string] => ['Warning', warning]),
  ];
  const headline = `${counted(clusterCount, 'cluster')} in ${counted(pointCount, 'point')}`;
  return printable(
    `${headline}\n${aligned(
      rows.filter(([, text]) => text !== ''),
      '  ',
    )}`,
  );
}
