/** A little-endian PLY file of x, y and z. */
export function binaryPly(data: Float32Array): Buffer {
  const properties = ['x', 'y', 'z'].map((axis) => `property float ${axis}\n`).join('');
  const header = `ply\nformat binary_little_endian 1.0\nelement vertex ${data.length / 3}\n${properties}end_header\n`;
  return Buffer.concat([Buffer.from(header), new Uint8Array(data.buffer)]);
}
