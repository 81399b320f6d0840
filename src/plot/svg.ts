import type { Color } from '../data/palette.ts';
import { checkPlot, INK, type Plot, type Shape } from './plot.ts';
import { encodePng } from './png.ts';

const rounded = (value: number): number => Math.round(100 * value) / 100;
const hex = (color: Color): string =>
  `#${color.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
const escaped = (text: string): string =>
  text.replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);

async function element(shape: Shape): Promise<string> {
  switch (shape.kind) {
    case 'dot':
      return `<circle cx="${rounded(shape.x)}" cy="${rounded(shape.y)}" r="${rounded(shape.radius)}" fill="${hex(shape.color)}"/>`;
    case 'line':
      return `<path d="M${shape.path.map(rounded).join(' ')}" fill="none" stroke="${hex(shape.color)}" stroke-width="${shape.width}"/>`;
    case 'text': {
      const place = `translate(${rounded(shape.x)} ${rounded(shape.y)})${shape.upward ? ' rotate(-90)' : ''}`;
      return `<text transform="${place}" y="${rounded(0.36 * shape.size)}" font-size="${shape.size}" text-anchor="${shape.anchor}">${escaped(shape.text)}</text>`;
    }
    case 'image': {
      const { left, top, width, height } = shape.box;
      const data = btoa(
        Array.from(await encodePng(shape.bitmap), (byte) => String.fromCharCode(byte)).join(''),
      );
      return `<image x="${left}" y="${top}" width="${width}" height="${height}" preserveAspectRatio="none" style="image-rendering:pixelated" xlink:href="data:image/png;base64,${data}"/>`;
    }
  }
}

/** The text of an SVG file, which refers to nothing outside itself. */
export async function toSvg(plot: Plot): Promise<string> {
  checkPlot('toSvg', plot);
  const { width, height, title, shapes } = plot;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" role="img" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, sans-serif" fill="${hex(INK)}" stroke-linecap="round">`,
    `<title>${escaped(title)}</title>`,
    `<rect width="${width}" height="${height}" fill="#ffffff"/>`,
    ...(await Promise.all(shapes.map(element))),
    '</svg>\n',
  ].join('\n');
}
