import { adjustedRandIndex } from 'massif';
import type { Agreement } from './job.ts';

export interface Verdict {
  agrees: boolean;
  evidence: string;
}

function largestError(reference: Float64Array, values: Float64Array): number {
  let largest = Number.MIN_VALUE;
  let difference = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(reference[i])) largest = Math.max(largest, Math.abs(reference[i]));
    if (values[i] !== reference[i]) difference = Math.max(difference, Math.abs(values[i] - reference[i]));
  }
  return difference / largest;
}

function recallOf(exact: Float64Array, found: Float64Array, width: number): number {
  let hits = 0;
  for (let first = 0; first < exact.length; first += width) {
    const list = found.subarray(first, first + width);
    for (const row of exact.subarray(first, first + width)) if (list.includes(row)) hits++;
  }
  return hits / exact.length;
}

export function compare(
  reference: Float64Array,
  values: Float64Array,
  rule: Agreement,
  pointCount: number,
): Verdict {
  if (values.length !== reference.length) {
    return { agrees: false, evidence: `${values.length} values against ${reference.length}` };
  }
  if ('minRandIndex' in rule) {
    const index = adjustedRandIndex(Int32Array.from(reference), Int32Array.from(values));
    return { agrees: index >= rule.minRandIndex, evidence: `ARI ${index.toFixed(4)}` };
  }
  if ('minRecall' in rule) {
    const recall = recallOf(reference, values, values.length / pointCount);
    return { agrees: recall >= rule.minRecall, evidence: `recall ${recall.toFixed(4)}` };
  }
  if ('maxDiffering' in rule) {
    const differing = values.filter((value, i) => value !== reference[i]).length;
    return { agrees: differing <= rule.maxDiffering * values.length, evidence: `${differing} differ` };
  }
  const error = largestError(reference, values);
  return { agrees: error <= rule.tolerance, evidence: `off by ${error === 0 ? 0 : error.toExponential(0)}` };
}
