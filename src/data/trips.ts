/** Sequences of road segments: trip i is `segments` from offsets[i] up to offsets[i + 1]. None is empty. */
export interface Trips {
  readonly count: number;
  readonly segments: Uint32Array;
  readonly offsets: Uint32Array;
}

export function tripAt({ segments, offsets }: Trips, trip: number): Uint32Array {
  return segments.subarray(offsets[trip], offsets[trip + 1]);
}

export function lengthOf({ offsets }: Trips, trip: number): number {
  return offsets[trip + 1] - offsets[trip];
}

export function tripsOf(list: readonly ArrayLike<number>[]): Trips {
  const offsets = new Uint32Array(list.length + 1);
  for (let trip = 0; trip < list.length; trip++) offsets[trip + 1] = offsets[trip] + list[trip].length;
  const segments = new Uint32Array(offsets[list.length]);
  for (let trip = 0; trip < list.length; trip++) segments.set(list[trip], offsets[trip]);
  return { count: list.length, segments, offsets };
}

export function selectTrips(trips: Trips, chosen: ArrayLike<number>): Trips {
  return tripsOf(Array.from(chosen, (trip) => tripAt(trips, trip)));
}

export function listTrips(trips: Trips): Uint32Array[] {
  return Array.from({ length: trips.count }, (_, trip) => tripAt(trips, trip));
}
