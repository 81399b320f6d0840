/** Points in blocks, as in a `Layout`, with zeros to the end of the last. No coordinate is far from 1. */
export interface Group {
  readonly count: number;
  readonly dims: number;
  readonly blocks: Float32Array;
}

/** What to keep of a group's projections t on a direction, and the numbers that come back. */
export type Reading =
  /** The least t, the greatest, and Σ t². */
  | { readonly kind: 'extent' }
  /**
   * For each bin its count, then the sum of its values' places in it, from 0 to 1. Values beyond an
   * end count as at that end.
   */
  | { readonly kind: 'histogram'; readonly low: number; readonly width: number; readonly bins: number }
  /** With w = slope × t + (t > at ? above : below): the count above, Σ w, 0, then Σ w × point. */
  | {
      readonly kind: 'step';
      readonly at: number;
      readonly below: number;
      readonly above: number;
      readonly slope: number;
    }
  /** With r = t − at, e = min(1, exp(lift − r² / 2)) and w = r × e: Σ e, Σ w, 0, then Σ w × point. */
  | { readonly kind: 'bump'; readonly at: number; readonly lift: number };

export type Probe = Reading & { readonly group: Group; readonly direction: ArrayLike<number> };

/** The values of these names in shaders/probe-groups.wgsl and its twin. */
export const KINDS = { extent: 0, histogram: 1, step: 2, bump: 3 };
/** The points that one f32 sum runs over. */
export const PIECE = 128;
/** A place within a bin is rounded to one of this many steps, so that its sum is a whole number. */
export const PLACE_STEPS = 2048;
/** The most points whose places are added in one word. */
export const LARGEST_RUN = 2 ** 20;
/** The numbers of an answer that come before its column sums. */
export const HEADER = 3;

function answerLength(probe: Probe): number {
  if (probe.kind === 'histogram') return 2 * probe.bins;
  return HEADER + (probe.kind === 'extent' ? 0 : probe.group.dims);
}

export function emptyAnswer(probe: Probe): Float64Array {
  const answer = new Float64Array(answerLength(probe));
  if (probe.kind === 'extent') answer.set([Infinity, -Infinity]);
  return answer;
}

/** A reading as the kernels of both backends take it. */
export function parametersOf(reading: Reading): number[] {
  if (reading.kind === 'histogram') return [reading.low, 1 / reading.width, reading.bins, 0];
  if (reading.kind === 'step') return [reading.at, reading.below, reading.above, reading.slope];
  return reading.kind === 'bump' ? [reading.at, reading.lift, 0, 0] : [0, 0, 0, 0];
}

/** The words that a kernel leaves for `count` points: one histogram, or an answer for each piece. */
export function outputWords(probe: Probe, count: number): number {
  return answerLength(probe) * (probe.kind === 'histogram' ? 1 : Math.ceil(count / PIECE));
}

/** Adds those words to the answer. */
export function addOutput(probe: Probe, words: Uint32Array, answer: Float64Array): void {
  if (probe.kind === 'histogram') {
    for (let at = 0; at < words.length; at += 2) {
      answer[at] += words[at];
      answer[at + 1] += words[at + 1] / PLACE_STEPS;
    }
    return;
  }
  const values = new Float32Array(words.buffer, words.byteOffset, words.length);
  for (let at = 0; at < values.length; at += answer.length) {
    if (probe.kind === 'extent') {
      answer[0] = Math.min(answer[0], values[at]);
      answer[1] = Math.max(answer[1], values[at + 1]);
      answer[2] += values[at + 2];
    } else for (let i = 0; i < answer.length; i++) answer[i] += values[at + i];
  }
}

/** The indices of the probes of each group. */
export function probesByGroup(probes: readonly Probe[]): Map<Group, number[]> {
  const indices = new Map<Group, number[]>();
  for (const [index, { group }] of probes.entries()) {
    const known = indices.get(group);
    if (known) known.push(index);
    else indices.set(group, [index]);
  }
  return indices;
}
