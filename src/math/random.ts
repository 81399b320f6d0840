/** Mixes two words into one. */
export function hashWords(a: number, b: number): number {
  let hash = (Math.imul(a, 0x9e3779b1) + 0x7f4a7c15) ^ b;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** A seeded generator that hashes a counter, so that a kernel can repeat any of its draws. */
export class Random {
  readonly key: number;
  private draws = 0;

  /** Different `streams` give independent generators from one seed. */
  constructor(seed: number, ...streams: number[]) {
    this.key = streams.reduce(hashWords, hashWords(Math.floor(seed / 2 ** 32), seed));
  }

  word(): number {
    return hashWords(hashWords(this.key, this.draws++), this.key);
  }

  /** Uniform in (0, 1), never at either end. */
  uniform(): number {
    return (this.word() + 0.5) / 2 ** 32;
  }

  /** A whole number from 0 to `limit` − 1. */
  below(limit: number): number {
    return Math.floor(this.uniform() * limit);
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  shuffle<List extends { length: number; [index: number]: unknown }>(list: List): List {
    for (let i = list.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [list[i], list[j]] = [list[j], list[i]];
    }
    return list;
  }

  /** `size` different numbers below `count`, ascending; all of them if there are no more. */
  sample(count: number, size: number): Uint32Array {
    const chosen = new Uint32Array(Math.min(size, count));
    for (let candidate = 0, taken = 0; taken < chosen.length; candidate++) {
      if (this.below(count - candidate) < chosen.length - taken) chosen[taken++] = candidate;
    }
    return chosen;
  }
}
