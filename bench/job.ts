import type { Generated } from '../src/measure/blobs.ts';
import type { generators } from './generators.ts';

export type Options = Record<string, unknown>;

export interface Peer {
  name: string;
  /** A `.py`, `.R`, `.js` or `.cpp` file in bench/peers/. */
  script: string;
  /** The Debian packages that it needs, or else the command that installs it. */
  packages: string[] | string;
  /** The Python that it runs on, if not Debian's. */
  python?: string;
  /** The job's own options by default. */
  options?: Options;
  /** The peer sits out larger sizes. */
  maxSize?: number;
}

/** How a field of the results must match. A result that is one number has the field `value`. */
export type Agreement =
  /** Numbers differ by at most this share of the largest. */
  | { field: string; tolerance: number }
  /** At most this share of the entries differ. */
  | { field: string; maxDiffering: number }
  /** Labels have at least this adjusted Rand index. */
  | { field: string; minRandIndex: number }
  /** Lists of neighbours hold at least this share of the exact ones. */
  | { field: string; minRecall: number };

/** The default export of a file in bench/jobs/. */
export interface Job {
  /** An export of `massif`, called as `call(points, options)`. */
  call: string;
  options?: Options;
  /** Further options, which depend on the points. */
  optionsFor?(points: Generated): Options;
  /** For scores: the true labels go between the points and the options, for peers too. */
  withLabels?: boolean;
  data: keyof typeof generators;
  sizes: number[];
  /** The most points that its data has. */
  maxSize?: number;
  peers?: Peer[];
  agree?: Agreement | Agreement[];
}
