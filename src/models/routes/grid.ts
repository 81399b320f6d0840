// GPS tracks have no road segments, so the cells of a grid over the whole globe stand in for them.

import { EARTH_RADIUS } from '../../data/metric.ts';
import { quantile, range } from '../../math/statistics.ts';
import type { Network } from './network.ts';

/** The cells that are in use, in the order of their numbers as segments. */
export interface Cells {
  /** In metres. */
  readonly size: number;
  readonly keys: Float64Array;
}

/** A place on the globe, in metres from its centre. */
export type Place = readonly [x: number, y: number, z: number];

const RADIANS = Math.PI / 180;
/** A track stays in its cell until it is this many sides from the centre, so that jitter along a border is no move. */
const STICKINESS = 0.85;
/** A jump of more cells than this is a gap in the record, not a straight drive. */
const LONGEST_JUMP = 64;
const USUAL_CELL = { least: 25, acrossTrack: 40 };
/** More than the cells around the equator, at a size of one metre. */
const BAND_KEYS = 2 ** 26;

export function placeOf(longitude: number, latitude: number): Place {
  const ring = EARTH_RADIUS * Math.cos(latitude * RADIANS);
  return [
    ring * Math.cos(longitude * RADIANS),
    ring * Math.sin(longitude * RADIANS),
    EARTH_RADIUS * Math.sin(latitude * RADIANS),
  ];
}

function chord(a: Place, b: Place): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

/** The diagonal of a track's box. */
export function spanOf(track: readonly Place[]): number {
  return Math.hypot(
    ...[0, 1, 2].map((axis) => range(track.map((place) => place[axis]))).map(([low, high]) => high - low),
  );
}

/** A fortieth of the median track's span, but no less than a receiver's error. */
export function usualCellSize(spans: Float64Array): number {
  return Math.max(USUAL_CELL.least, Math.round(quantile(spans, 0.5) / USUAL_CELL.acrossTrack));
}

/** Bands of latitude, each cut into as many nearly square cells as fit. A cell gets its number when first met. */
export class Grid {
  private readonly size: number;
  private readonly bandCount: number;
  private readonly numbers: Map<number, number>;

  constructor({ size, keys }: Cells) {
    this.size = size;
    this.bandCount = Math.ceil((Math.PI * EARTH_RADIUS) / size);
    this.numbers = new Map(Array.from(keys, (key, number) => [key, number]));
  }

  get cells(): Cells {
    return { size: this.size, keys: Float64Array.from(this.numbers.keys()) };
  }

  get network(): Network {
    const midpoints = Float64Array.from(
      [...this.numbers.keys()].flatMap((key) => placeOf(...this.centerOf(key))),
    );
    return { form: 'midpoints', count: this.numbers.size, midpoints };
  }

  /** Longitude and latitude. */
  centerOf(key: number): [number, number] {
    const band = Math.floor(key / BAND_KEYS);
    return [(((key % BAND_KEYS) + 0.5) * 360) / this.cellsIn(band) - 180, this.latitudeOf(band)];
  }

  /** The cells that a track passes, those between its fixes included. */
  trace(track: readonly Place[]): number[] {
    const passed: number[] = [];
    let center: Place | undefined;
    const visit = (place: Place): void => {
      if (center && chord(place, center) <= STICKINESS * this.size) return;
      const key = this.keyOf(place);
      const number = this.numbers.get(key) ?? this.numbers.size;
      this.numbers.set(key, number);
      center = placeOf(...this.centerOf(key));
      if (number !== passed.at(-1)) passed.push(number);
    };
    track.forEach((to, fix) => {
      const from = track[Math.max(0, fix - 1)];
      const jump = chord(from, to) / this.size;
      const steps = jump > LONGEST_JUMP ? 1 : Math.ceil(4 * jump);
      const between = (axis: number, step: number): number =>
        from[axis] + ((to[axis] - from[axis]) * step) / steps;
      for (let step = 1; step < steps; step++) visit([between(0, step), between(1, step), between(2, step)]);
      visit(to);
    });
    return passed;
  }

  private latitudeOf(band: number): number {
    return ((band + 0.5) * 180) / this.bandCount - 90;
  }

  private cellsIn(band: number): number {
    return Math.ceil(2 * this.bandCount * Math.cos(this.latitudeOf(band) * RADIANS));
  }

  private keyOf([x, y, z]: Place): number {
    const northward = Math.atan2(z, Math.hypot(x, y)) / Math.PI + 0.5;
    const band = Math.min(this.bandCount - 1, Math.floor(northward * this.bandCount));
    const eastward = Math.atan2(y, x) / (2 * Math.PI) + 0.5;
    return band * BAND_KEYS + (Math.floor(eastward * this.cellsIn(band)) % this.cellsIn(band));
  }
}
