import { findColumn } from '../io/features.ts';
import type { FilePoints } from '../io/index.ts';
import { Scorer } from './scores.ts';

function hasGap({ data, dims }: FilePoints, row: number): boolean {
  for (let i = row * dims; i < (row + 1) * dims; i++) if (!Number.isFinite(data[i])) return true;
  return false;
}

/** What the report says of a file and its labels, gathered a chunk at a time. */
export class Tally {
  pointCount = 0;
  noiseCount = 0;
  skippedCount = 0;
  columns: FilePoints['columns'] = [];
  leftOut: FilePoints['leftOut'] = [];
  scorer: Scorer | undefined;
  /** The reader's. */
  readonly warnings = new Set<string>();
  private readonly counts: number[] = [];
  private readonly truthName: string | undefined;

  constructor(truthName?: string) {
    this.truthName = truthName;
  }

  add(points: FilePoints, labels: Int32Array): void {
    const { counts, truthName } = this;
    const isSkipped = (row: number): boolean => labels[row] < 0 && hasGap(points, row);
    for (let row = 0; row < labels.length; row++) {
      if (labels[row] >= 0) counts[labels[row]] = (counts[labels[row]] ?? 0) + 1;
      else this.noiseCount++;
      if (isSkipped(row)) this.skippedCount++;
    }
    this.pointCount += points.count;
    this.columns = points.columns;
    this.leftOut = points.leftOut;
    for (const warning of points.warnings) this.warnings.add(warning);
    if (!truthName) return;
    const truth = findColumn(points.table, truthName);
    this.scorer ??= new Scorer(truth.name);
    this.scorer.add(truth, labels, isSkipped);
  }

  sizes(clusterCount: number): number[] {
    return Array.from({ length: clusterCount }, (_, label) => this.counts[label] ?? 0);
  }
}
