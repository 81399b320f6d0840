import type { Call } from '../../../backend/call.ts';
import { optionError } from '../../../data/errors.ts';
import type { Frame } from '../../../data/frame.ts';
import { finiteRows, type Preparation, type Prepared, prepare } from '../../../data/prepare.ts';
import { inputError, type Points } from '../../../data/rows.ts';
import type { TableRows } from '../../../data/table.ts';
import {
  checkColumns,
  checkName,
  type Ground,
  isMatched,
  type Journeys,
  type MatchedTrips,
  numberNames,
  readMatched,
  readTracks,
  type TrackName,
} from '../../../models/routes/read-trips.ts';

export type TripData = Points | TableRows | MatchedTrips;

/** Its points are the trip numbers of the rows, and its frame is the one in which `predict` will place rows. */
export interface PreparedTrips extends Prepared, Journeys {
  /** The name of each trip, if they came as rows. */
  readonly tracks?: TrackName[];
}

function frameAt(origin: number[]): Frame {
  const shift = new Float64Array(origin.length);
  return { metric: 'euclidean', shift, spread: shift.map(() => 1), origin: Float64Array.from(origin) };
}

function asPrepared(journeys: Journeys, frame: Frame, kept: Uint32Array, rowCount: number): PreparedTrips {
  const data = new Float32Array(rowCount).fill(Number.NaN);
  for (const [at, row] of kept.entries()) data[row] = journeys.tripOfRow[at];
  return { ...prepare({ data, dims: 1, count: rowCount }, { invalid: 'skip' }), ...journeys, frame };
}

export async function prepareTrips(
  call: Call,
  data: TripData,
  ground: Ground,
  invalid: Preparation['invalid'],
): Promise<PreparedTrips> {
  const network = ground.cells ? undefined : ground.network;
  if (isMatched(data)) {
    if (!network)
      throw optionError('network', 'is needed, when fitting, for trips that are lists of segments');
    const journeys = readMatched(data, network);
    return asPrepared(journeys, frameAt([0, 0]), Uint32Array.from(journeys.tripOfRow), journeys.trips.count);
  }
  const rows = Array.isArray(data)
    ? numberNames(data, network !== undefined)
    : { ...(await call.rows(data)), words: undefined };
  checkColumns(rows.dims, network !== undefined);
  const kept = finiteRows(rows, invalid);
  if (kept.length === 0) throw inputError('Every row has a gap, or a value that is not a finite number.');
  if (!rows.words) for (const row of kept) checkName(rows.data[row * rows.dims], row);
  const { names, ...journeys } = readTracks(rows, kept, ground);
  const frame = frameAt(network ? [0, 0] : [0, ...rows.data.subarray(3 * kept[0] + 1, 3 * kept[0] + 3)]);
  const tracks = names.map((name) => (Number.isInteger(name) ? name : (rows.words?.[name - 0.5] ?? name)));
  return { ...asPrepared(journeys, frame, kept, rows.count), tracks };
}
