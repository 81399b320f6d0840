import { MAX_HEADER_BYTES } from '../../data/limits.ts';
import { BLOCK_BYTES, type Blocks } from '../blocks.ts';
import { SURPLUS_WARNING, type Table } from '../table.ts';
import { binaryBody, endsEarly, hasLists, isPadding, leastRowBytes, requireBytes } from './body.ts';
import { type Element, readHeader } from './header.ts';
import { findVertices, readPly, vertexArrays, vertexTable } from './read.ts';

const leastBytes = (element: Element): number => element.count * leastRowBytes(element);

/** Only binary rows of one length can be cut without walking them. Any other file is one chunk. */
export async function* readPlyChunks(blocks: Blocks): AsyncGenerator<Table> {
  const { encoding, elements, offset } = readHeader(await blocks.peek(MAX_HEADER_BYTES));
  const vertices = findVertices(elements);
  const before = elements.slice(0, elements.indexOf(vertices));
  if (encoding === 'ascii' || [...before, vertices].some(hasLists) || leastRowBytes(vertices) === 0) {
    yield readPly(await blocks.take(Infinity));
    return;
  }
  let left = (blocks.size ?? Infinity) - offset;
  for (const element of elements) {
    requireBytes(element, leastRowBytes(element), left);
    left -= leastBytes(element);
  }
  await blocks.take(before.reduce((bytes, element) => bytes + leastBytes(element), offset));

  const stride = leastRowBytes(vertices);
  const chunkRows = Math.ceil(BLOCK_BYTES / stride);
  for (let first = 0; first < vertices.count; first += chunkRows) {
    const part = { ...vertices, count: Math.min(chunkRows, vertices.count - first) };
    const bytes = await blocks.take(part.count * stride);
    if (bytes.length < part.count * stride)
      throw endsEarly(vertices, first + Math.floor(bytes.length / stride));
    const arrays = vertexArrays(part, false);
    binaryBody(bytes, 0, encoding === 'binary_little_endian').read(part, arrays);
    const isLast = first + part.count === vertices.count && vertices === elements.at(-1);
    const hasMore = isLast && !isPadding(await blocks.peek(BLOCK_BYTES));
    yield vertexTable(part, arrays, hasMore ? [SURPLUS_WARNING] : []);
  }
}
