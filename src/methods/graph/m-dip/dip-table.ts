// Written by scripts/dip-table.ts.

/** The depth that uniform points exceed by chance: a row for each of `dims`, a column for each of `sizes`. */
export const DIP_TABLE = {
  neighbors: 30,
  significance: 0.05,
  dims: [1, 2, 3, 4, 6, 8, 16],
  sizes: [100, 300, 1000, 3000, 10000],
  depths: [
    [0.341, 0.666, 0.842, 1.073, 1.228],
    [0.054, 0.211, 0.31, 0.354, 0.364],
    [0.011, 0.094, 0.163, 0.188, 0.21],
    [0, 0.055, 0.099, 0.128, 0.155],
    [0.008, 0.032, 0.049, 0.075, 0.076],
    [0.018, 0.034, 0.039, 0.047, 0.063],
    [0.019, 0.031, 0.04, 0.04, 0.041],
  ],
};
