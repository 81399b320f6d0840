import { SCALARS, type Scalar } from '../binary/scalars.ts';

/** A field of a point after its x, y and z. */
export interface Field {
  readonly name: string;
  readonly scalar: Scalar;
  readonly offset: number;
  /** For a field that shares its byte: its lowest bit, and how many it has. */
  readonly bits?: readonly [shift: number, width: number];
  readonly scale?: number;
  readonly origin?: number;
  /** The stored value that stands for none. */
  readonly gap?: number;
  readonly vector?: string;
}

export interface PointFormat {
  readonly size: number;
  readonly fields: Field[];
}

/** Fields that follow each other; a number is a width in bits. */
type Part = Readonly<Record<string, Scalar | number>>;

const { i1, u1, i2, u2, u4, u8, f4, f8 } = SCALARS;
const POSITION_BYTES = 12;

const LEGACY: Part = {
  intensity: u2,
  return_number: 3,
  number_of_returns: 3,
  scan_direction_flag: 1,
  edge_of_flight_line: 1,
  classification: 5,
  synthetic: 1,
  key_point: 1,
  withheld: 1,
  scan_angle_rank: i1,
  user_data: u1,
  point_source_id: u2,
};
const MODERN: Part = {
  intensity: u2,
  return_number: 4,
  number_of_returns: 4,
  synthetic: 1,
  key_point: 1,
  withheld: 1,
  overlap: 1,
  scanner_channel: 2,
  scan_direction_flag: 1,
  edge_of_flight_line: 1,
  classification: u1,
  user_data: u1,
  scan_angle: i2,
  point_source_id: u2,
  gps_time: f8,
};
const TIME: Part = { gps_time: f8 };
const COLOR: Part = { red: u2, green: u2, blue: u2 };
const INFRARED: Part = { nir: u2 };
const WAVE: Part = {
  wavepacket_index: u1,
  wavepacket_offset: u8,
  wavepacket_size: u4,
  return_point_wave_location: f4,
  x_t: f4,
  y_t: f4,
  z_t: f4,
};

function layOut(parts: Part[]): PointFormat {
  let bit = 8 * POSITION_BYTES;
  const fields = parts.flatMap(Object.entries).map(([name, type]: [string, Scalar | number]): Field => {
    const [offset, shift] = [bit >> 3, bit & 7];
    bit += typeof type === 'number' ? type : 8 * type.size;
    return typeof type === 'number'
      ? { name, scalar: u1, offset, bits: [shift, type] }
      : { name, scalar: type, offset };
  });
  return { size: bit / 8, fields };
}

export const POINT_FORMATS: readonly PointFormat[] = [
  [LEGACY],
  [LEGACY, TIME],
  [LEGACY, COLOR],
  [LEGACY, TIME, COLOR],
  [LEGACY, TIME, WAVE],
  [LEGACY, TIME, COLOR, WAVE],
  [MODERN],
  [MODERN, COLOR],
  [MODERN, COLOR, INFRARED],
  [MODERN, WAVE],
  [MODERN, COLOR, INFRARED, WAVE],
].map(layOut);

/** For each point format, the smallest that has its fields and a colour. */
export const WITH_COLOR = [2, 3, 2, 3, 5, 5, 7, 7, 8, 10, 10];

/**
 * Turns a stored integer into its value. Dividing by 100 gives the f64 nearest to 636001.76, where
 * multiplying by 0.01 may give its neighbour.
 */
export function scaling(scale: number, origin: number): (stored: number) => number {
  const steps = Math.round(1 / scale);
  const shift = Math.round(origin * steps);
  if (steps !== 0 && 1 / steps === scale && shift / steps === origin && Math.abs(shift) < 2 ** 52)
    return (stored) => (stored + shift) / steps;
  return (stored) => stored * scale + origin;
}
