/** Groups of rows laid end to end, each padded so that no quad or block holds two groups. */
export interface Segments {
  /** The row at each position. Padding repeats its segment's last row. */
  readonly rows: Uint32Array;
  /** The first position of each segment, and then the end of the last. */
  readonly starts: Uint32Array;
}

export const QUAD = 4;

export function alignSegments(members: readonly Uint32Array[], alignment: number): Segments {
  const starts = new Uint32Array(members.length + 1);
  members.forEach(({ length }, segment) => {
    starts[segment + 1] = starts[segment] + Math.ceil(length / alignment) * alignment;
  });
  const rows = new Uint32Array(starts[members.length]);
  members.forEach((own, segment) => {
    rows.set(own, starts[segment]);
    rows.fill(own[own.length - 1], starts[segment] + own.length, starts[segment + 1]);
  });
  return { rows, starts };
}
