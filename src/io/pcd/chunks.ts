import { MAX_HEADER_BYTES } from '../../data/limits.ts';
import { takeRecords } from '../binary/chunks.ts';
import type { Blocks } from '../blocks.ts';
import { takeTextRows } from '../ply/text-rows.ts';
import type { Table } from '../table.ts';
import { type Header, readHeader } from './header.ts';
import { binaryColumns, cloudTable, isSurplus, pointElement, sizeOf, textColumns } from './read.ts';

async function* textChunks(blocks: Blocks, header: Header): AsyncGenerator<Table> {
  for await (const { body, count, hasMore } of takeTextRows(blocks, header.offset, pointElement(header))) {
    const part = { ...header, count };
    yield cloudTable(part, textColumns(body, part), hasMore);
  }
}

async function* binaryChunks(blocks: Blocks, header: Header): AsyncGenerator<Table> {
  await blocks.take(header.offset);
  for await (const { bytes, count, after } of takeRecords(blocks, sizeOf(header.fields), header.count)) {
    const part = { ...header, count };
    yield cloudTable(part, binaryColumns(bytes, part), isSurplus(after));
  }
}

/** Nothing for compressed points, which are one block. */
export async function readPcdChunks(blocks: Blocks): Promise<AsyncIterable<Table> | undefined> {
  const header = readHeader(await blocks.peek(MAX_HEADER_BYTES));
  if (header.encoding === 'binary_compressed') return undefined;
  return (header.encoding === 'ascii' ? textChunks : binaryChunks)(blocks, header);
}
