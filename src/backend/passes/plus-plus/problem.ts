/** What the runs of a batch have in common. */
export interface SeedingRules {
  /** How many adjacent columns a run sees. */
  readonly dims: number;
  readonly weights?: Float64Array;
  /** Candidates for each seed after the first. */
  readonly trials: number;
}

export interface SeedingRun {
  readonly firstColumn: number;
  readonly firstRow: number;
  /** Uniform from 0 to 1: `trials` of them for each further seed. */
  readonly draws: Float32Array;
}

export interface Seeds {
  readonly rows: Uint32Array;
  /** Those rows, in the columns that the run sees. */
  readonly centers: Float32Array;
}

/** Costs are summed, and draws located, by segments of this many blocks. */
export const SEGMENT_BLOCKS = 32;
