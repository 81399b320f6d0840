// Exact sampling after C. Canonne, G. Kamath and T. Steinke, 2020. It uses whole numbers alone,
// because the gaps between floats betray the value that floating-point noise was added to.

/** Gives 32 uniform bits. */
export type WordSource = () => number;

export interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

const WORDS_AT_A_TIME = 4096;

/** Words from the platform's cryptographic generator. */
export function secureWords(): WordSource {
  const words = new Uint32Array(WORDS_AT_A_TIME);
  let used = words.length;
  return () => {
    if (used === words.length) {
      crypto.getRandomValues(words);
      used = 0;
    }
    return words[used++];
  };
}

/** A finite float, exactly. */
export function toFraction(value: number): Fraction {
  let [scaled, denominator] = [value, 1n];
  while (!Number.isInteger(scaled)) [scaled, denominator] = [scaled * 2, denominator * 2n];
  return { numerator: BigInt(scaled), denominator };
}

function uniformBelow(limit: bigint, source: WordSource): bigint {
  for (;;) {
    let [value, span] = [0n, 1n];
    for (; span < limit; span <<= 32n) value = (value << 32n) | BigInt(source());
    // The last, incomplete run of remainders would favour the low ones.
    if (value < span - (span % limit)) return value % limit;
  }
}

/** True with probability exp(−numerator / denominator), for a ratio of at most 1. */
function survives(numerator: bigint, denominator: bigint, source: WordSource): boolean {
  let trials = 1n;
  while (uniformBelow(denominator * trials, source) < numerator) trials++;
  return trials % 2n === 1n;
}

/** A whole number z, with probability proportional to exp(−rate × |z|). */
export function discreteLaplace({ numerator, denominator }: Fraction, source: WordSource): bigint {
  for (;;) {
    let steps = uniformBelow(denominator, source);
    if (!survives(steps, denominator, source)) continue;
    while (survives(1n, 1n, source)) steps += denominator;
    const magnitude = steps / numerator;
    if (source() % 2 === 0) return magnitude;
    // Zero has had its chance with the other sign.
    if (magnitude > 0n) return -magnitude;
  }
}
