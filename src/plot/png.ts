import { crc32 } from '../math/crc32.ts';
import { paint } from './paint.ts';
import { type Bitmap, checkPlot, type Plot } from './plot.ts';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** Eight bits a channel, red, green and blue, not interlaced. */
const PIXEL_FORMAT = [8, 2, 0, 0, 0];

const bigEndian = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function chunk(type: string, data: ArrayLike<number>): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(data.length + 12);
  bytes.set([...bigEndian(data.length), ...new TextEncoder().encode(type)]);
  bytes.set(data, 8);
  bytes.set(bigEndian(crc32(bytes.subarray(4, -4))), bytes.length - 4);
  return bytes;
}

export async function encodePng(
  { width, height, rgb }: Bitmap,
  title?: string,
): Promise<Uint8Array<ArrayBuffer>> {
  // Each row starts with its filter, and 0 is none.
  const rows = new Uint8Array(rgb.length + height);
  for (let row = 0; row < height; row++)
    rows.set(rgb.subarray(3 * width * row, 3 * width * (row + 1)), (3 * width + 1) * row + 1);
  const packed = new Response(new Blob([rows]).stream().pipeThrough(new CompressionStream('deflate')));
  const file = new Blob([
    new Uint8Array(SIGNATURE),
    chunk('IHDR', [...bigEndian(width), ...bigEndian(height), ...PIXEL_FORMAT]),
    ...(title ? [chunk('iTXt', new TextEncoder().encode(`Title\0\0\0\0\0${title}`))] : []),
    chunk('IDAT', new Uint8Array(await packed.arrayBuffer())),
    chunk('IEND', []),
  ]);
  return new Uint8Array(await file.arrayBuffer());
}

/** The bytes of a PNG file. */
export async function toPng(plot: Plot): Promise<Uint8Array<ArrayBuffer>> {
  checkPlot('toPng', plot);
  return encodePng(paint(plot), plot.title);
}
