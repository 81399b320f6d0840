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
export class Scorer {
  readonly truthName: string;
  /** For each class, how many of its rows have each label. */
  private readonly counts = new Map<Cell, Map<number, number>>();
  private rowCount = 0;
  private scoredCount = 0;
  private unknownCount = 0;

  constructor(truthName: string) {
    this.truthName = truthName;
  }

  add(truth: Column, labels: Int32Array, isSkipped: (row: number) => boolean): void {
    this.rowCount += labels.length;
    for (let row = 0; row < labels.length; row++) {
      if (isSkipped(row)) continue;
      // Among words, "none" or "NA" is as likely a class as a gap.
      const cell = truth.kind === 'text' ? truth.text(row).trim() || null : truth.cell(row);
      if (cell === null) {
        this.unknownCount++;
        continue;
      }
      const byLabel = this.counts.get(cell) ?? new Map<number, number>();
      this.counts.set(cell, byLabel.set(labels[row], (byLabel.get(labels[row]) ?? 0) + 1));
      this.scoredCount++;
    }
  }

  finish(): { scores: Scores; warnings: string[] } {
    const { truthName, rowCount, scoredCount, unknownCount } = this;
    const [classes, found] = [new Int32Array(scoredCount), new Int32Array(scoredCount)];
    let at = 0;
    for (const [number, byLabel] of [...this.counts.values()].entries()) {
      for (const [label, count] of byLabel) {
        classes.fill(number, at, at + count);
        found.fill(label, at, at + count);
        at += count;
      }
    }
    const metrics = scoredCount > 0 ? Object.entries(METRICS) : [];
    const gaps = `Column "${truthName}" is empty in ${unknownCount} of ${rowCount} rows, which are not scored.`;
    return {
      scores: Object.fromEntries(metrics.map(([name, metric]) => [name, metric(found, classes)])),
      warnings: unknownCount > 0 ? [gaps] : [],
    };
  }
}
