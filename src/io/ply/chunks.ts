import { MAX_HEADER_BYTES } from '../../data/limits.ts';
import { takeRecords } from '../binary/chunks.ts';
import type { Blocks } from '../blocks.ts';
import { SURPLUS_WARNING, type Table } from '../table.ts';
import { binaryBody, hasLists, isPadding, leastRowBytes, requireBytes } from './body.ts';
import { type Element, type Header, readHeader } from './header.ts';
import { findVertices, vertexArrays, vertexTable } from './read.ts';
import { takeTextRows } from './text-rows.ts';

async function* binaryChunks(blocks: Blocks, header: Header, vertices: Element): AsyncGenerator<Table> {
  const { encoding, elements } = header;
  let end = header.offset;
  let start = end;
  for (const element of elements) {
    if (element === vertices) start = end;
    requireBytes(element, leastRowBytes(element), blocks.size - end);
    end += element.count * leastRowBytes(element);
  }
  await blocks.take(start);
  for await (const { bytes, count, after } of takeRecords(blocks, leastRowBytes(vertices), vertices.count)) {
    const part = { ...vertices, count };
    const arrays = vertexArrays(part, false);
    binaryBody(bytes, 0, encoding === 'binary_little_endian').read(part, arrays);
    yield vertexTable(
      part,
      arrays,
      vertices === elements.at(-1) && !isPadding(after) ? [SURPLUS_WARNING] : [],
    );
  }
}

async function* textChunks(blocks: Blocks, { elements, offset }: Header): AsyncGenerator<Table> {
  const [vertices] = elements;
  for await (const { body, count, hasMore } of takeTextRows(blocks, offset, vertices)) {
    const part = { ...vertices, count };
    body.requireRoomFor(part);
    const arrays = vertexArrays(part, true);
    body.read(part, arrays);
    yield vertexTable(part, arrays, hasMore && elements.length === 1 ? [SURPLUS_WARNING] : []);
  }
}

/** Nothing, where the vertices cannot be found or cut without walking other rows. */
export async function readPlyChunks(blocks: Blocks): Promise<AsyncIterable<Table> | undefined> {
  const header = readHeader(await blocks.peek(MAX_HEADER_BYTES));
  const vertices = findVertices(header.elements);
  const before = header.elements.slice(0, header.elements.indexOf(vertices));
  if (leastRowBytes(vertices) === 0) return undefined;
  if (header.encoding === 'ascii') return before.length === 0 ? textChunks(blocks, header) : undefined;
  return [...before, vertices].some(hasLists) ? undefined : binaryChunks(blocks, header, vertices);
}
