import { Call } from '../backend/call.ts';
import type { Engine } from '../backend/engine.ts';
import { allDistances } from '../backend/passes/all-distances.ts';
import { meetings, type Shape, type Work } from '../backend/workload.ts';
import { requireRoom } from '../data/limits.ts';
import { type PointSet, selectRows } from '../data/point-set.ts';
import { type Prepared, prepare } from '../data/prepare.ts';
import type { Points } from '../data/rows.ts';
import { rowCountOf } from '../data/rows.ts';
import { callOptions, invalidOption, metricOption, scaleOption } from '../define/common-options.ts';
import { defineFunction } from '../define/function.ts';
import { type Given, integer, resolveOptions } from '../define/options.ts';
import { sequence } from '../math/order.ts';
import { queriesOption } from './neighbors.ts';

interface Distances {
  /** In row order: a row for each query, a column for each point. */
  readonly distances: Float32Array<ArrayBuffer>;
  /** The number of queries. */
  readonly rowCount: number;
  /** The number of points. */
  readonly columnCount: number;
}

/** A rectangle of the matrix, in row order. A skipped row or column holds NaN. */
export interface DistanceTile {
  /** The tile's first row in the whole matrix. */
  readonly row: number;
  /** Its first column. */
  readonly column: number;
  /** Its number of rows. */
  readonly rowCount: number;
  /** Its number of columns. */
  readonly columnCount: number;
  /** Its distances, in row order. */
  readonly distances: Float32Array;
}

/** A run of the caller's rows: its points, and the place in the run of each. */
interface Band {
  readonly start: number;
  readonly size: number;
  readonly points: PointSet;
  readonly places: Uint32Array;
}

const TILE_SIZE = 2048;

function cutIntoBands({ points, kept, rowCount }: Prepared, size: number): Band[] {
  const all = sequence(points.count);
  let end = 0;
  return Array.from({ length: Math.ceil(rowCount / size) }, (_, index) => {
    const [start, first] = [index * size, end];
    while (kept[end] < start + size) end++;
    return {
      start,
      size: Math.min(size, rowCount - start),
      points: selectRows(points, all.subarray(first, end)),
      places: kept.slice(first, end).map((row) => row - start),
    };
  });
}

async function measureTile(engine: Engine, rows: Band, columns: Band): Promise<DistanceTile> {
  const shape = { row: rows.start, column: columns.start, rowCount: rows.size, columnCount: columns.size };
  const measured =
    columns.points.count > 0 ? await allDistances(engine, rows.points, columns.points) : new Float32Array();
  if (measured.length === rows.size * columns.size) return { ...shape, distances: measured };
  const distances = new Float32Array(rows.size * columns.size).fill(Number.NaN);
  let at = 0;
  for (const row of rows.places)
    for (const column of columns.places) distances[row * columns.size + column] = measured[at++];
  return { ...shape, distances };
}

/** Every distance is read back. */
function matrixWork(points: Shape, queries = points.count): Work[] {
  const words = points.count * queries;
  return [meetings(points, queries), { host: words, words, waits: words / TILE_SIZE ** 2 }];
}

export const distanceMatrix = defineFunction({
  name: 'distanceMatrix',
  summary: 'Every distance, in row order: a row for each query, a column for each point',
  options: { queries: queriesOption, metric: metricOption },
  workload: (points, { queries }) => matrixWork(points, queries && rowCountOf(queries)),
  async run(input, { queries }): Promise<Distances> {
    const { engine } = input;
    const asking = queries ? await input.alongside(queries) : input;
    const [rowCount, columnCount] = [asking.rowCount, input.rowCount];
    const advice = 'Use distanceTiles to go through it a tile at a time.';
    requireRoom(`A ${rowCount} × ${columnCount} distance matrix`, 4 * rowCount * columnCount, advice);
    const distances = new Float32Array(rowCount * columnCount);
    const [down, across] = [cutIntoBands(asking, TILE_SIZE), cutIntoBands(input, TILE_SIZE)];
    const fill = async (): Promise<void> => {
      for (const rows of down) {
        for (const columns of across) {
          const tile = await measureTile(engine, rows, columns);
          for (let i = 0; i < rows.size; i++) {
            const line = tile.distances.subarray(i * columns.size, (i + 1) * columns.size);
            distances.set(line, (rows.start + i) * columnCount + columns.start);
          }
        }
      }
    };
    await engine.stage('distances', 1, fill, down.length * across.length);
    return { distances, rowCount, columnCount };
  },
});

export const tileOptions = {
  tileSize: integer({ default: TILE_SIZE, min: 1, max: 16384, help: 'Rows and columns of a tile' }),
  queries: queriesOption,
  metric: metricOption,
  scale: scaleOption,
  invalid: invalidOption,
  ...callOptions,
};

/** The matrix of `distanceMatrix` a tile at a time, row by row. Nothing is held on the device between tiles. */
export async function* distanceTiles(
  points: Points,
  given?: Given<typeof tileOptions>,
): AsyncGenerator<DistanceTile> {
  const { onProgress, ...options } = resolveOptions('distanceTiles', tileOptions, given);
  const call = new Call({ ...options, onProgress: undefined });
  const input = prepare(await call.rows(points), options);
  const asking = options.queries ? prepare(await call.rows(options.queries), options, input.frame) : input;
  const [down, across] = [cutIntoBands(asking, options.tileSize), cutIntoBands(input, options.tileSize)];
  let done = 0;
  for (const rows of down) {
    for (const columns of across) {
      const shape = { count: columns.size, dims: input.points.dims };
      const workload = { name: 'distanceTiles', ...shape, parts: matrixWork(shape, rows.size) };
      const [tile] = await call.run(workload, (engine) => measureTile(engine, rows, columns));
      onProgress?.({ stage: 'distances', fraction: ++done / (down.length * across.length) });
      yield tile;
    }
  }
}
