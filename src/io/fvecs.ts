import { storedColumn, viewOf } from './binary/records.ts';
import { SCALARS } from './binary/scalars.ts';
import { fileError, requireWidth, type Table } from './table.ts';

const ADVICE = 'The file is cut short, or is not .fvecs';

/** Each vector is its length, then that many 32-bit floats. */
export function readFvecs(bytes: Uint8Array): Table {
  const view = viewOf(bytes);
  const dims = bytes.length < 4 ? 1 : view.getInt32(0, true);
  if (dims < 1) throw fileError(`The vector at byte 0 has length ${dims}. ${ADVICE}.`);
  const stride = 4 + 4 * dims;
  let count = 0;
  for (let at = 0; at < bytes.length; at += stride, count++) {
    if (at + stride > bytes.length) {
      throw fileError(`The file ends at byte ${bytes.length}, inside vector ${count}. ${ADVICE}.`);
    }
    const length = view.getInt32(at, true);
    if (length !== dims) {
      throw fileError(
        `Vector ${count}, at byte ${at}, has length ${length}, but the first has ${dims}. ${ADVICE}.`,
      );
    }
  }
  requireWidth(dims);
  const columns = Array.from({ length: dims }, (_, index) =>
    storedColumn(view, count, {
      name: `column${index + 1}`,
      scalar: SCALARS.f4,
      offset: 4 + 4 * index,
      stride,
    }),
  );
  return { format: 'fvecs', count, columns, warnings: [] };
}
