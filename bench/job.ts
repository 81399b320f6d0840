import type { generators } from './generators.ts';

export interface Peer {
  name: string;
  /** A `.py` or `.R` file in bench/peers/ that defines `run(points, options)`. */
  script: string;
  /** The Debian packages that it needs. */
  packages: string[];
  /** The job's own options by default. */
  options?: Record<string, unknown>;
  /** The peer sits out larger sizes. */
  maxSize?: number;
}

/** How a field of the results must match. A result that is one number has the field `value`. */
export type Agreement =
  /** Numbers differ by at most this share of the largest. */
  | { field: string; tolerance: number }
  /** Labels have at least this adjusted Rand index. */
  | { field: string; minRandIndex: number };

/** The default export of a file in bench/jobs/. */
export interface Job {
  /** An export of `massif`, called as `call(points, options)`. */
  call: string;
  options?: Record<string, unknown>;
  /** For scores: the true labels go between the points and the options, for peers too. */
  withLabels?: boolean;
  data: keyof typeof generators;
  sizes: number[];
  peers?: Peer[];
  agree?: Agreement;
}
