import { type ClusterResult, choosePeaks, cut, type densityPeaks } from 'massif';
import type { Refinement, Settings } from '../settings.ts';
import type { Dataset } from './dataset.ts';
import { withoutGround } from './ground.ts';
import { context, methodCalled } from './library.ts';
import type { Job, VatImage } from './messages.ts';
import { playStream } from './stream.ts';

type Peaks = Awaited<ReturnType<typeof densityPeaks>>;

/** The fields that the page can show, where a method has them. */
export type Result = ClusterResult &
  Partial<Pick<Peaks, 'density' | 'delta' | 'score' | 'parent' | 'centers'>> & {
    readonly tree?: { readonly merges: Float64Array; readonly leaves?: Int32Array };
    readonly image?: VatImage;
    readonly choice?: { readonly reason?: string };
  };

export interface Run {
  readonly result: Result;
  /** 1 for each row that was removed as ground. */
  readonly ground?: Uint8Array;
}

export interface Labeling {
  readonly labels: Int32Array;
  readonly clusterCount: number;
  /** The row of each cluster's peak, where the labels come from a decision graph. */
  readonly centers?: Int32Array;
}

export async function runMethod(dataset: Dataset, settings: Settings, job: Job): Promise<Run> {
  const method = methodCalled(settings.method);
  const options = { ...settings.options, context, signal: job.signal, onProgress: job.onProgress };
  if (dataset.rows && !method.definition.takesCategories)
    throw new Error(`${settings.method} takes only numbers. Untick the text columns, or use mixedPeaks.`);
  if (dataset.kind === 'stream' && settings.method === 'incSivat')
    await playStream(dataset, settings.options, job);
  if (!settings.ground) return { result: await method(dataset.rows ?? dataset.points, options) };

  const { points, ground, milliseconds } = await withoutGround(dataset.points, settings, job);
  const result = await method(points, { ...options, invalid: 'skip' });
  const timings = { ground: milliseconds, ...result.timings, total: milliseconds + result.timings.total };
  // The ground is passed as rows to skip, which is no news to one who asked for it.
  const warnings = result.warnings.filter((warning) => !warning.startsWith('Skipped'));
  return { result: { ...result, timings, warnings }, ground };
}

/** Some methods draw a decision graph and then label by another rule, which `choosePeaks` would lose. */
export function followsPeaks(result: Result): result is Peaks {
  try {
    const { labels } = choosePeaks(result as Peaks, { centers: result.centers });
    return labels.every((label, row) => label === result.labels[row]);
  } catch {
    return false;
  }
}

export function refine(result: Result, refinement: Refinement): Labeling {
  if (refinement.by === 'tree') return cut(result.tree ?? [], { k: refinement.k });
  const { labels, clusterCount, centers } = choosePeaks(result as Peaks, {
    k: refinement.k,
    centers: refinement.centers,
  });
  return { labels, clusterCount, centers };
}
