import { distinctNames, fileError, findAxes, numberColumn, SURPLUS_WARNING, type Table } from '../table.ts';
import { bodyOf, type Targets } from './body.ts';
import { type Element, type Header, readHeader } from './header.ts';

/** The file, and where its vertices start and end. */
export interface PlySource {
  readonly bytes: Uint8Array;
  readonly header: Header;
  readonly vertices: Element;
  readonly start: number;
  readonly end: number;
}

export interface PlyTable extends Table {
  readonly ply: PlySource;
}

export function findVertices(elements: readonly Element[]): Element {
  const vertices = elements.find(({ name }) => /^(vertex|vertices)$/i.test(name));
  if (!vertices) throw fileError('The PLY header has no "vertex" element, so there are no points.');
  if (vertices.count === 0) throw fileError('The PLY header announces 0 vertices, so there are no points.');
  if (vertices.properties.some(({ name }) => name === 'packed_position')) {
    throw fileError(
      'These are compressed splats, whose positions are packed into bits. Export them as plain PLY.',
    );
  }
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
  const columns = arrays.flatMap((numbers, index) =>
    numbers ? { ...numberColumn(names[index], numbers), scalar: properties[index].type } : [],
  );
  return { format: 'ply', count, columns, coordinates: findAxes(columns), warnings };
}

/** Reads the vertices. The other elements are walked too, since only that shows a wrong count. */
export function readPly(bytes: Uint8Array): PlyTable {
  const header = readHeader(bytes);
  const { encoding, elements, offset } = header;
  const vertices = findVertices(elements);
  const body = bodyOf(bytes, encoding, offset);
  let arrays: Targets = [];
  const bounds = [offset];
  for (const element of elements) {
    body.requireRoomFor(element);
    if (element === vertices) arrays = vertexArrays(vertices, encoding === 'ascii');
    body.read(element, element === vertices ? arrays : []);
    bounds.push(body.position());
  }
  const [start, end] = bounds.slice(elements.indexOf(vertices));
  const table = vertexTable(vertices, arrays, body.hasMore() ? [SURPLUS_WARNING] : []);
  return { ...table, ply: { bytes, header, vertices, start, end } };
}
