import { distinctNames, fileError, numberColumn, type Table } from '../table.ts';
import { asciiBody, binaryBody, type Targets } from './body.ts';
import { type Element, readHeader } from './header.ts';

export const SURPLUS_WARNING = 'The file holds more data than its header announces; the rest was not read.';

export function findVertices(elements: readonly Element[]): Element {
  const vertices = elements.find(({ name }) => /^(vertex|vertices)$/i.test(name));
  if (!vertices) throw fileError('The PLY header has no "vertex" element, so there are no points.');
  if (vertices.count === 0) throw fileError('The PLY header announces 0 vertices, so there are no points.');
  return vertices;
}

/** Text often has more digits than its declared `float` holds: map coordinates, above all. */
export function vertexArrays({ count, properties }: Element, isText: boolean): Targets {
  return properties.map(({ type, lengthType }) =>
    lengthType ? undefined : new (type.fitsSingle && !isText ? Float32Array : Float64Array)(count),
  );
}

export function vertexTable({ count, properties }: Element, arrays: Targets, warnings: string[]): Table {
  const names = distinctNames(properties.map(({ name }) => name));
  const columns = arrays.flatMap((numbers, index) => (numbers ? numberColumn(names[index], numbers) : []));
  const coordinates = ['x', 'y', 'z'].flatMap(
    (axis) => columns.find(({ name }) => name.toLowerCase() === axis)?.name ?? [],
  );
  return {
    format: 'ply',
    count,
    columns,
    coordinates: coordinates.length >= 2 ? coordinates : undefined,
    warnings,
  };
}

/** Reads the vertices. The other elements are walked too, since only that shows a wrong count. */
export function readPly(bytes: Uint8Array): Table {
  const { encoding, elements, offset } = readHeader(bytes);
  const vertices = findVertices(elements);
  const isText = encoding === 'ascii';
  const body = isText
    ? asciiBody(bytes, offset)
    : binaryBody(bytes, offset, encoding === 'binary_little_endian');
  let arrays: Targets = [];
  for (const element of elements) {
    body.requireRoomFor(element);
    if (element === vertices) arrays = vertexArrays(vertices, isText);
    body.read(element, element === vertices ? arrays : []);
  }
  return vertexTable(vertices, arrays, body.hasMore() ? [SURPLUS_WARNING] : []);
}
