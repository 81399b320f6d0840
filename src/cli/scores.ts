import { accuracy, adjustedRandIndex, normalizedMutualInfo, purity } from '../index.ts';
import type { Cell, Column } from '../io/table.ts';

const METRICS = { adjustedRandIndex, normalizedMutualInfo, accuracy, purity };

export type Scores = Partial<Record<keyof typeof METRICS, number>>;

export const SCORE_TITLES: Readonly<Record<string, string>> = {
  adjustedRandIndex: 'adjusted Rand index',
  normalizedMutualInfo: 'normalised mutual information',
  accuracy: 'accuracy',
  purity: 'purity',
} satisfies Required<Record<keyof Scores, string>>;

/** Scores the rows that were clustered and have a true class. Noise counts as one more cluster. */
export function score(
  truth: Column,
  labels: Int32Array,
  isSkipped: (row: number) => boolean,
): { scores: Scores; warnings: string[] } {
  const classNumbers = new Map<Cell, number>();
  const classes: number[] = [];
  const found: number[] = [];
  let unknown = 0;
  for (let row = 0; row < labels.length; row++) {
    if (isSkipped(row)) continue;
    // Among words, "none" or "NA" is as likely a class as a gap.
    const cell = truth.kind === 'text' ? truth.text(row).trim() || null : truth.cell(row);
    if (cell === null) {
      unknown++;
      continue;
    }
    const number = classNumbers.get(cell) ?? classNumbers.size;
    classNumbers.set(cell, number);
    classes.push(number);
    found.push(labels[row]);
  }
  const metrics = classes.length > 0 ? Object.entries(METRICS) : [];
  return {
    scores: Object.fromEntries(metrics.map(([name, metric]) => [name, metric(found, classes)])),
    warnings:
      unknown > 0
        ? [`Column "${truth.name}" is empty in ${unknown} of ${labels.length} rows, which are not scored.`]
        : [],
  };
}
