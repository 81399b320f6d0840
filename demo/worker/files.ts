import type { Rows } from './dataset.ts';

export function labelsFile(labels: Int32Array): Blob {
  return new Blob(['cluster\n', labels.join('\n'), '\n'], { type: 'text/csv' });
}

const PROPERTIES = [
  'double x',
  'double y',
  'double z',
  'uchar red',
  'uchar green',
  'uchar blue',
  'int cluster',
];
const VERTEX_BYTES = 31;

/** Binary PLY, in doubles so that map coordinates survive. */
export function cloudFile({ data, dims }: Rows, colors: Uint32Array, labels: Int32Array): Blob {
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    `element vertex ${labels.length}`,
    ...PROPERTIES.map((property) => `property ${property}`),
    'end_header\n',
  ];
  const body = new DataView(new ArrayBuffer(VERTEX_BYTES * labels.length));
  for (let row = 0, at = 0; row < labels.length; row++, at += VERTEX_BYTES) {
    for (let axis = 0; axis < dims; axis++) body.setFloat64(at + 8 * axis, data[row * dims + axis], true);
    // The label then overwrites the colour's fourth byte.
    body.setUint32(at + 24, colors[row], true);
    body.setInt32(at + 27, labels[row], true);
  }
  return new Blob([header.join('\n'), body]);
}
