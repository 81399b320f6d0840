import { distinctNames, fileError, numberColumn, type Table } from '../table.ts';
import { asciiBody, binaryBody, type Targets } from './body.ts';
import { readHeader } from './header.ts';

/** Reads the vertices. The other elements are walked too, since only that shows a wrong count. */
export function readPly(bytes: Uint8Array): Table {
  const { encoding, elements, offset } = readHeader(bytes);
  const vertices = elements.find(({ name }) => /^(vertex|vertices)$/i.test(name));
  if (!vertices) throw fileError('The PLY header has no "vertex" element, so there are no points.');
  const { count, properties } = vertices;
  if (count === 0) throw fileError('The PLY header announces 0 vertices, so there are no points.');

  const isText = encoding === 'ascii';
  const body = isText
    ? asciiBody(bytes, offset)
    : binaryBody(bytes, offset, encoding === 'binary_little_endian');
  let targets: Targets = [];
  for (const element of elements) {
    body.requireRoomFor(element);
    if (element === vertices) {
      // Text often has more digits than its declared `float` holds: map coordinates, above all.
      targets = properties.map(({ type, lengthType }) =>
        lengthType ? undefined : new (type.fitsSingle && !isText ? Float32Array : Float64Array)(count),
      );
    }
    body.read(element, element === vertices ? targets : []);
  }

  const names = distinctNames(properties.map(({ name }) => name));
  const columns = targets.flatMap((numbers, index) => (numbers ? numberColumn(names[index], numbers) : []));
  const coordinates = ['x', 'y', 'z'].flatMap(
    (axis) => columns.find(({ name }) => name.toLowerCase() === axis)?.name ?? [],
  );
  return {
    format: 'ply',
    count,
    columns,
    coordinates: coordinates.length >= 2 ? coordinates : undefined,
    warnings: body.hasMore()
      ? ['The file holds more data than its header announces; the rest was not read.']
      : [],
  };
}
