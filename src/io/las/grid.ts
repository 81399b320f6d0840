import type { Column } from '../table.ts';
import { scaling } from './fields.ts';

/** How an axis is stored: as a 32-bit integer, times `scale`, plus `origin`. */
export interface Grid {
  readonly scale: number;
  readonly origin: number;
  /** Whether every coordinate comes back to the bit. */
  readonly isExact: boolean;
  readonly low: number;
  readonly high: number;
  stored(row: number): number;
}

const MOST_STEPS = 2 ** 31 - 2;
const MOST_DECIMALS = 15;

/** The coarsest decimal grid that holds the rows exactly, or else the finest binary one that spans them. */
export function fitGrid({ numbers }: Column, rows: Uint32Array): Grid {
  let [low, high] = [Infinity, -Infinity];
  for (const row of rows) {
    low = Math.min(low, numbers[row]);
    high = Math.max(high, numbers[row]);
  }
  const origin = Math.round(low / 2 + high / 2);
  const reach = Math.max(high - origin, origin - low);
  const gridOf = (scale: number): Grid => {
    const stored = (row: number): number => Math.round((numbers[row] - origin) / scale);
    const toValue = scaling(scale, origin);
    const [lowest, highest] = [low, high].map((value) => toValue(Math.round((value - origin) / scale)));
    return {
      scale,
      origin,
      stored,
      low: lowest,
      high: highest,
      isExact: rows.every((row) => toValue(stored(row)) === numbers[row]),
    };
  };
  // From millimetres, since tools that edit a file keep its grid.
  for (let decimals = 3; decimals <= MOST_DECIMALS && reach * 10 ** decimals <= MOST_STEPS; decimals++) {
    const grid = gridOf(1 / 10 ** decimals);
    if (grid.isExact) return grid;
  }
  return gridOf(2 ** Math.max(-1000, Math.ceil(Math.log2(reach / MOST_STEPS))));
}
