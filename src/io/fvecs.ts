import { takeRecords } from './binary/chunks.ts';
import { storedColumn, viewOf } from './binary/records.ts';
import { SCALARS } from './binary/scalars.ts';
import type { Blocks } from './blocks.ts';
import { fileError, requireWidth, type Table } from './table.ts';

const ADVICE = 'The file is cut short, or is not .fvecs';

const endsInside = (size: number, vector: number): Error =>
  fileError(`The file ends at byte ${size}, inside vector ${vector}. ${ADVICE}.`);

/** Each vector is its length, then that many 32-bit floats. */
function readStride(start: Uint8Array, size: number): number {
  const dims = start.length < 4 ? 1 : viewOf(start).getInt32(0, true);
  if (dims < 1) throw fileError(`The vector at byte 0 has length ${dims}. ${ADVICE}.`);
  if (4 + 4 * dims > size) throw endsInside(size, 0);
  requireWidth(dims);
  return 4 + 4 * dims;
}

function vectorTable(bytes: Uint8Array, stride: number, first: number): Table {
  const view = viewOf(bytes);
  const dims = stride / 4 - 1;
  let count = 0;
  for (let at = 0; at < bytes.length; at += stride, count++) {
    const row = first + count;
    if (at + stride > bytes.length) throw endsInside(first * stride + bytes.length, row);
    const length = view.getInt32(at, true);
    if (length !== dims) {
      throw fileError(
        `Vector ${row}, at byte ${row * stride}, has length ${length}, but the first has ${dims}. ${ADVICE}.`,
      );
    }
  }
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

export function readFvecs(bytes: Uint8Array): Table {
  return vectorTable(bytes, readStride(bytes, bytes.length), 0);
}

export async function* readFvecsChunks(blocks: Blocks): AsyncGenerator<Table> {
  const stride = readStride(await blocks.peek(4), blocks.size);
  for await (const { bytes, first } of takeRecords(blocks, stride)) yield vectorTable(bytes, stride, first);
}
