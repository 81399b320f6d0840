import { adjustedRandIndex } from 'massif';
import type { Agreement } from './job.ts';

export interface Verdict {
  agrees: boolean;
  evidence: string;
}

export function compare(reference: Float64Array, values: Float64Array, rule: Agreement): Verdict {
  if (values.length !== reference.length) {
    return { agrees: false, evidence: `${values.length} values against ${reference.length}` };
  }
  if ('minRandIndex' in rule) {
    const index = adjustedRandIndex(Int32Array.from(reference), Int32Array.from(values));
    return { agrees: index >= rule.minRandIndex, evidence: `ARI ${index.toFixed(4)}` };
  }
  let largest = Number.MIN_VALUE;
  let difference = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(reference[i])) largest = Math.max(largest, Math.abs(reference[i]));
    if (values[i] !== reference[i]) difference = Math.max(difference, Math.abs(values[i] - reference[i]));
  }
  const share = difference / largest;
  return { agrees: share <= rule.tolerance, evidence: `off by ${share.toExponential(0)}` };
}
