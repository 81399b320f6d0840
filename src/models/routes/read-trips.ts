import { describeValue } from '../../data/errors.ts';
import { cellRows, checkShape, inputError, isNumberList, type Rows } from '../../data/rows.ts';
import { type Trips, tripsOf } from '../../data/trips.ts';
import { clusterMembers } from '../../math/labels.ts';
import { type Cells, Grid, type Place, placeOf, spanOf, usualCellSize } from './grid.ts';
import type { Network } from './network.ts';

/** Trips that are already matched to a network: a list of segments for each, or all in one with offsets. */
export type MatchedTrips =
  | {
      /** For each trip, its segments in order. */
      readonly trips: readonly ArrayLike<number>[];
    }
  | {
      /** The segments of all trips, one trip after another. */
      readonly segments: ArrayLike<number>;
      /** Where each trip starts in `segments`, and then where the last ends. */
      readonly offsets: ArrayLike<number>;
    };

export type TrackName = string | number;

export interface Journeys {
  readonly trips: Trips;
  readonly network: Network;
  /** If the segments are the cells of a grid. */
  readonly cells?: Cells;
  /** The trip of each row that was kept. */
  readonly tripOfRow: Int32Array;
}

/** What trips run on: a network, or a grid that may have cells already. */
export interface Ground {
  readonly network?: Network;
  readonly cells?: Partial<Cells>;
}

export function isMatched(data: unknown): data is MatchedTrips {
  return typeof data === 'object' && data !== null && ('trips' in data || 'segments' in data);
}

function checkedTrip(
  segments: ArrayLike<number>,
  { count }: Network,
  where: (at: number) => string,
): number[] {
  return Array.from(segments).filter((segment, at) => {
    if (Number.isInteger(segment) && segment >= 0 && segment < count) return segment !== segments[at - 1];
    throw inputError(
      `The segment ${where(at)} is ${segment}, but the network has segments 0 to ${count - 1}.`,
    );
  });
}

function listedTrips(data: MatchedTrips): readonly unknown[] {
  if ('trips' in data) {
    if (Array.isArray(data.trips)) return data.trips;
    throw inputError(
      `"trips" must be an array with a list of segments for each trip, not ${describeValue(data.trips)}.`,
    );
  }
  const [segments, offsets] = [data.segments, data.offsets].map((list) =>
    isNumberList(list) ? Array.from(list) : [],
  );
  const rises = offsets.every(
    (offset, at) => Number.isInteger(offset) && (at === 0 ? offset === 0 : offset >= offsets[at - 1]),
  );
  if (!rises || offsets.at(-1) !== segments.length)
    throw inputError('"offsets" must be whole numbers that rise from 0 to the length of "segments".');
  return offsets.slice(1).map((end, trip) => segments.slice(offsets[trip], end));
}

export function readMatched(data: MatchedTrips, network: Network): Journeys {
  const listed = listedTrips(data);
  checkShape(listed.length, 1);
  const checked = Array.from(listed, (segments, trip) => {
    if (isNumberList(segments) && segments.length > 0)
      return checkedTrip(segments, network, (at) => `at place ${at} of trip ${trip}`);
    throw inputError(
      `Trip ${trip} is ${describeValue(segments)}; give a list of at least one segment number.`,
    );
  });
  return { trips: tripsOf(checked), network, tripOfRow: Int32Array.from(checked.keys()) };
}

export function checkColumns(dims: number, onNetwork: boolean): void {
  if (dims === (onNetwork ? 2 : 3)) return;
  const columns = onNetwork
    ? 'two columns on a network: the trip and the segment'
    : 'three columns: the track, the longitude and the latitude';
  throw inputError(
    `Trips take ${columns}. These rows have ${dims}. On the command line, name them in that order with --columns.`,
  );
}

/** Rows whose first column may hold text, as numbers: a text name becomes a half, which no numeric name is. */
export function numberNames(
  table: readonly unknown[],
  onNetwork: boolean,
): Rows & { readonly words: string[] } {
  const { count, dims, cellsOf } = cellRows(table);
  checkColumns(dims, onNetwork);
  const data = new Float64Array(count * dims);
  const codes = new Map<string, number>();
  for (let row = 0; row < count; row++) {
    const cells = cellsOf(row);
    for (let column = 0; column < dims; column++) {
      let cell = cells[column] === '' ? Number.NaN : (cells[column] ?? Number.NaN);
      if (column === 0 && typeof cell === 'string') {
        if (!codes.has(cell)) codes.set(cell, codes.size + 0.5);
        cell = codes.get(cell) ?? cell;
      } else if (typeof cell !== 'number') {
        const advice = 'Only the first column, which names the track, may hold text';
        throw inputError(
          `The value in row ${row}, column ${column} is ${describeValue(cell)}, not a number. ${advice}.`,
        );
      } else if (column === 0) checkName(cell, row);
      data[row * dims + column] = cell as number;
    }
  }
  return { data, dims, count, words: [...codes.keys()] };
}

/** A fraction here is nearly always a longitude in the wrong place. */
export function checkName(name: number, row: number): void {
  if (Number.isInteger(name) || !Number.isFinite(name)) return;
  const advice =
    'The first column names the track, by text or a whole number; on the command line, order the columns with --columns';
  throw inputError(`The value in row ${row}, column 0 is ${name}. ${advice}.`);
}

function fixOf({ data }: Rows, row: number): Place {
  const latitude = data[3 * row + 2];
  if (Math.abs(latitude) <= 90) return placeOf(data[3 * row + 1], latitude);
  const advice = 'Give the track, then longitude, then latitude, in degrees';
  throw inputError(`The latitude in row ${row}, column 2 is ${latitude}, outside −90 to 90. ${advice}.`);
}

/** The rows of one name are a trip, in their order. Trips are numbered by their first rows. */
export function readTracks(
  rows: Rows,
  kept: Uint32Array,
  { network, cells }: Ground,
): Journeys & { readonly names: number[] } {
  const numbers = new Map<number, number>();
  const tripOfRow = Int32Array.from(kept, (row) => {
    const name = rows.data[row * rows.dims];
    const trip = numbers.get(name) ?? numbers.size;
    numbers.set(name, trip);
    return trip;
  });
  const found = { tripOfRow, names: [...numbers.keys()] };
  const tracks = clusterMembers({ labels: tripOfRow, clusterCount: numbers.size }).map((places) =>
    Array.from(places, (place) => kept[place]),
  );
  if (network && !cells) {
    const matched = tracks.map((track) =>
      checkedTrip(
        track.map((row) => rows.data[2 * row + 1]),
        network,
        (at) => `in row ${track[at]}, column 1`,
      ),
    );
    return { ...found, trips: tripsOf(matched), network };
  }
  const fixesOf = (track: number[]): Place[] => track.map((row) => fixOf(rows, row));
  const size = cells?.size ?? usualCellSize(Float64Array.from(tracks, (track) => spanOf(fixesOf(track))));
  const grid = new Grid({ size, keys: cells?.keys ?? new Float64Array(0) });
  const trips = tripsOf(tracks.map((track) => grid.trace(fixesOf(track))));
  return { ...found, trips, network: grid.network, cells: grid.cells };
}
