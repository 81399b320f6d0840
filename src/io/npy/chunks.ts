import { takeRecords } from '../binary/chunks.ts';
import { requireRecords } from '../binary/records.ts';
import { BLOCK_BYTES, type Blocks, joinBytes, type Slices } from '../blocks.ts';
import { SURPLUS_WARNING, type Table, type TableChunk } from '../table.ts';
import { type Header, readHeader } from './header.ts';
import { arrayTable, type Layout, layOut } from './read.ts';

/** Fewer would make a read for every few bytes. */
const LEAST_COLUMN_ROWS = 2 ** 12;
const MOST_CHUNK_BYTES = 2 ** 26;

async function* byRows(blocks: Blocks, header: Header, layout: Layout): AsyncGenerator<Table> {
  await blocks.take(header.offset);
  for await (const { bytes, count, after } of takeRecords(blocks, layout.stride, layout.count))
    yield arrayTable(bytes, count, header, after.length > 0 ? [SURPLUS_WARNING] : []);
}

async function* byColumns(
  { size, slice }: Slices,
  header: Header,
  layout: Layout,
): AsyncGenerator<TableChunk> {
  const { count, width, itemSize, stride } = layout;
  requireRecords(count, stride, header.offset, size);
  const warnings = header.offset + count * stride < size ? [SURPLUS_WARNING] : [];
  const chunkRows = Math.ceil(
    Math.min(Math.max(BLOCK_BYTES, LEAST_COLUMN_ROWS * stride), MOST_CHUNK_BYTES) / stride,
  );
  for (let first = 0; first < count; first += chunkRows) {
    const rows = Math.min(chunkRows, count - first);
    const parts: Uint8Array[] = [];
    for (let column = 0; column < width; column++) {
      const start = header.offset + itemSize * (column * count + first);
      parts.push(await slice(start, start + itemSize * rows));
    }
    yield { ...arrayTable(joinBytes(parts), rows, header, warnings), fraction: (first + rows) / count };
  }
}

export async function readNpyChunks(blocks: Blocks): Promise<AsyncIterable<TableChunk> | undefined> {
  const header = readHeader(await blocks.peek(BLOCK_BYTES));
  const layout = layOut(header);
  if (!header.isColumnMajor || layout.width === 1) return byRows(blocks, header, layout);
  return blocks.slices && byColumns(blocks.slices, header, layout);
}
