// The only code of privatePeaks that reads the rows on the way to what may be published.

import type { Engine } from '../../../backend/engine.ts';
import type { Frame } from '../../../data/frame.ts';
import type { Rows } from '../../../data/rows.ts';
import { discreteLaplace, toFraction, type WordSource } from '../../../math/discrete-laplace.ts';
import { clamp } from '../../../math/statistics.ts';

export type Bounds = readonly (readonly [low: number, high: number])[];

export interface Grid {
  /** The public range of each column. */
  readonly bounds: Bounds;
  /** Along each axis. Cells are numbered with the last axis running fastest. */
  readonly cells: number;
}

export interface NoisyGrid extends Grid {
  /** The noisy count of each cell. */
  readonly counts: Float64Array;
  /** The part of the budget that was spent on `counts`. */
  readonly countEpsilon: number;
}

const LEAST_CELLS = 4;
export const USUAL_MOST_CELLS = 4096;
/** One of this many parts of the budget buys the number of rows, from which the cells are chosen. */
const BUDGET_PARTS = 20;
/** As a share of the bounds: so that a value on a border is in the upper cell, however it is rounded. */
const NUDGE = 2 ** -20;
const ROWS_A_TICK = 2 ** 16;
const CELLS_A_TICK = 2 ** 10;

/**
 * Cell units, from the grid alone. The nearest midpoint is then that of a point's own cell, or of the
 * nearest cell if it is out of bounds; Manhattan distances keep that true farthest out.
 */
export function gridFrame({ bounds, cells }: Grid): Frame {
  return {
    metric: 'manhattan',
    shift: Float64Array.from(bounds, ([low]) => low),
    spread: Float64Array.from(bounds, ([low, high]) => (high - low) / cells),
    origin: Float64Array.from(bounds, () => -NUDGE * cells),
  };
}

/** The cell of each row, which depends on no other row; −1 if it is not finite. */
async function locate(engine: Engine, { data, dims, count }: Rows, grid: Grid): Promise<Int32Array> {
  const { shift, spread, origin } = gridFrame(grid);
  const cellOf = new Int32Array(count);
  for (let row = 0; row < count; row++) {
    if (row % ROWS_A_TICK === 0) await engine.tick(0);
    let cell = 0;
    for (let axis = 0; axis < dims && cell >= 0; axis++) {
      const value = data[row * dims + axis];
      const step = clamp(Math.floor((value - shift[axis]) / spread[axis] - origin[axis]), 0, grid.cells - 1);
      cell = Number.isFinite(value) ? cell * grid.cells + step : -1;
    }
    cellOf[row] = cell;
  }
  return cellOf;
}

/** Finer where there are more rows or less noise. */
function cellsFor(noisyRowCount: number, countEpsilon: number, dims: number): number {
  let most = LEAST_CELLS;
  while ((most + 1) ** dims <= USUAL_MOST_CELLS) most++;
  const wanted = 1.5 * (Math.max(1, noisyRowCount) * countEpsilon) ** (1 / Math.max(dims, 2));
  return clamp(Math.round(wanted), LEAST_CELLS, most);
}

/**
 * Spends `epsilon` on the rows. One row changes their number by 1 and one count by 1, so `grid` is
 * differentially private. `cellOf` is not, and nothing that is published may be made from it.
 */
export async function countWithNoise(
  engine: Engine,
  rows: Rows,
  { bounds, cells: given, epsilon }: { bounds: Bounds; cells?: number; epsilon: number },
  source: WordSource,
): Promise<{ grid: NoisyGrid; cellOf: Int32Array }> {
  const { numerator, denominator } = toFraction(epsilon);
  const withNoise = (count: number, parts: number): number => {
    const rate = { numerator: numerator * BigInt(parts), denominator: denominator * BigInt(BUDGET_PARTS) };
    return Number(BigInt(count) + discreteLaplace(rate, source));
  };
  const countParts = given === undefined ? BUDGET_PARTS - 1 : BUDGET_PARTS;
  const countEpsilon = epsilon * (countParts / BUDGET_PARTS);
  const finiteRows = async (): Promise<number> =>
    (await locate(engine, rows, { bounds, cells: 1 })).reduce((total, cell) => total + Number(cell >= 0), 0);
  const cells = given ?? cellsFor(withNoise(await finiteRows(), 1), countEpsilon, bounds.length);

  const cellOf = await locate(engine, rows, { bounds, cells });
  const counts = new Float64Array(cells ** bounds.length);
  for (const cell of cellOf) if (cell >= 0) counts[cell]++;
  for (let cell = 0; cell < counts.length; cell++) {
    if (cell % CELLS_A_TICK === 0) await engine.tick(cell / counts.length);
    counts[cell] = withNoise(counts[cell], countParts);
  }
  return { grid: { bounds, cells, counts, countEpsilon }, cellOf };
}
