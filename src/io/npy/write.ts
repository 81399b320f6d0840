import { packRecords } from '../binary/pack.ts';
import { SCALARS } from '../binary/scalars.ts';
import type { Draft } from '../writing.ts';
import { MAGIC } from './header.ts';

const HEADER_BYTES = 128;
const PREFIX = `${MAGIC}\x01\x00${String.fromCharCode(HEADER_BYTES - 10)}\x00`;

/** The labels alone, since whoever uses NumPy has the points in an array already. */
export function draftNpy(): Draft {
  return {
    warnings: [],
    *write(labels) {
      const header = `${PREFIX}{'descr': '<i4', 'fortran_order': False, 'shape': (${labels.length},), }`;
      yield Uint8Array.from(`${header.padEnd(HEADER_BYTES - 1)}\n`, (letter) => letter.charCodeAt(0));
      yield* packRecords(
        [{ name: 'cluster', scalar: SCALARS.i4, value: (row) => labels[row] }],
        labels.length,
      );
    },
  };
}
