import type { Engine } from '../../backend/engine.ts';
import { sum } from '../../math/statistics.ts';
import { leavesAfter } from '../../stages/divisive/divide.ts';
import type { Part, ReferenceTree } from './reference-splits.ts';

/** The splits whose drop in error stands out by the ratio `lambda`. */
export interface Peaks {
  readonly lambda: number;
  /** One more than there are peaks. */
  readonly clusterCount: number;
  /** The splits up to the last peak. */
  readonly splitCount: number;
}

/** A count of clusters that holds over a range of ratios. */
export interface Plateau {
  /** The first ratio of the plateau. */
  readonly lambda: number;
  /** The range of ratios that it spans. */
  readonly width: number;
  /** The number of clusters along it. */
  readonly clusterCount: number;
  /** How many of those clusters are too small and tight to be real. */
  readonly spurious: number;
}

export interface PeakSettings {
  readonly ratioStart: number;
  readonly ratioStep: number;
  readonly plateau: number;
  readonly spuriousJump: number;
  readonly spuriousRatio: number;
}

const MOST_RATIOS = 5000;

/** A drop is held against the mean of those since the last peak; the first against `usual`. */
function peaksAt(drops: Float64Array, usual: number, lambda: number): Peaks {
  let average = usual;
  let clusterCount = 1;
  let splitCount = 0;
  let since = 0;
  for (let split = 0; split < drops.length; split++) {
    if (drops[split] > 0 && drops[split] >= lambda * average) {
      clusterCount++;
      splitCount = split + 1;
      since = 0;
    } else if (clusterCount > 1) {
      since += drops[split];
      average = since / (split + 1 - splitCount);
    }
  }
  return { lambda, clusterCount, splitCount };
}

/** The peaks at each ratio, until there is none. */
export async function peakCurve(
  engine: Engine,
  tree: ReferenceTree,
  settings: PeakSettings,
): Promise<Peaks[]> {
  const usual = sum(tree.drops) / Math.max(1, tree.rows.length - 1);
  const curve: Peaks[] = [];
  while (curve.length < MOST_RATIOS && curve.at(-1)?.clusterCount !== 1) {
    curve.push(peaksAt(tree.drops, usual, settings.ratioStart + curve.length * settings.ratioStep));
    await engine.tick(curve.length / MOST_RATIOS);
  }
  return curve;
}

function bulk({ size, error }: Part): number {
  return size * error;
}

/** The `count` largest leaves after so many splits. The other leaves are outliers that were peeled off. */
export function kernelsAfter(tree: ReferenceTree, splitCount: number, count: number): number[] {
  const { nodes } = tree;
  return leavesAfter(tree, splitCount)
    .sort((a, b) => nodes[b].size - nodes[a].size || bulk(nodes[b]) - bulk(nodes[a]))
    .slice(0, count);
}

/** The kernels above the last jump in bulk that comes after a small one. */
function withoutSpurious(
  { nodes }: ReferenceTree,
  kernels: number[],
  { spuriousJump, spuriousRatio }: PeakSettings,
): number[] {
  const largest = nodes[kernels[0]].size;
  const rising = [...kernels].sort(
    (a, b) => bulk(nodes[a]) - bulk(nodes[b]) || nodes[a].size - nodes[b].size,
  );
  for (let first = rising.length - 1; first > 0; first--) {
    const before = nodes[rising[first - 1]];
    if (bulk(nodes[rising[first]]) >= spuriousJump * bulk(before) && largest > spuriousRatio * before.size)
      return rising.slice(first);
  }
  return rising;
}

/** Walks the plateaus of the curve until one has no spurious kernels, or the next has too few clusters. */
export function chooseKernels(
  tree: ReferenceTree,
  curve: readonly Peaks[],
  settings: PeakSettings,
): { plateaus: Plateau[]; kernels: number[] } {
  const plateaus: Plateau[] = [];
  const survivors: number[][] = [];
  for (let first = 0, last = 0; first < curve.length; first = ++last) {
    const { lambda, clusterCount, splitCount } = curve[first];
    while (curve[last + 1]?.clusterCount === clusterCount) last++;
    if (last - first <= Math.round(settings.plateau / settings.ratioStep)) continue;
    const real = withoutSpurious(tree, kernelsAfter(tree, splitCount, clusterCount), settings);
    survivors.push(real);
    plateaus.push({
      lambda,
      width: (last - first) * settings.ratioStep,
      clusterCount,
      spurious: clusterCount - real.length,
    });
  }
  for (const [index, kernels] of survivors.entries()) {
    // The test for spurious kernels also discards real clusters that are small, down to the largest alone.
    if (kernels.length === 1 && survivors[index - 1]?.length > 1)
      return { plateaus, kernels: survivors[index - 1] };
    if (plateaus[index].spurious === 0 || kernels.length > (plateaus[index + 1]?.clusterCount ?? 0))
      return { plateaus, kernels };
  }
  return { plateaus, kernels: [0] };
}
