import type { Color } from '../data/palette.ts';
import { clamp } from '../math/statistics.ts';
import { textStrokes } from './lettering.ts';
import { type Bitmap, type Box, INK, type Plot } from './plot.ts';

/** Draws a path with round ends and smooth edges. A path that stays in one place is a dot. */
function stroke({ width, height, rgb }: Bitmap, path: readonly number[], radius: number, color: Color): void {
  const reach = radius + 0.5;
  // The most for each pixel, so that a joint is no darker than the rest.
  const covers = new Map<number, number>();
  for (let at = 0; at + 3 < path.length; at += 2) {
    const [x0, y0, x1, y1] = path.slice(at, at + 4);
    const [run, rise] = [x1 - x0, y1 - y0];
    const left = Math.max(0, Math.floor(Math.min(x0, x1) - reach));
    const right = Math.min(width, Math.max(x0, x1) + reach);
    const bottom = Math.min(height, Math.max(y0, y1) + reach);
    for (let y = Math.max(0, Math.floor(Math.min(y0, y1) - reach)); y < bottom; y++) {
      for (let x = left; x < right; x++) {
        const across = x + 0.5 - x0;
        const down = y + 0.5 - y0;
        const along = clamp((across * run + down * rise) / (run * run + rise * rise) || 0, 0, 1);
        const cover = Math.min(1, reach - Math.hypot(across - along * run, down - along * rise));
        if (cover > (covers.get(y * width + x) ?? 0)) covers.set(y * width + x, cover);
      }
    }
  }
  for (const [pixel, cover] of covers) {
    for (let channel = 0; channel < 3; channel++)
      rgb[3 * pixel + channel] += Math.round(cover * (color[channel] - rgb[3 * pixel + channel]));
  }
}

function stretch(canvas: Bitmap, { left, top, width, height }: Box, image: Bitmap): void {
  for (let y = 0; y < height; y++) {
    const row = Math.floor(((y + 0.5) * image.height) / height);
    for (let x = 0; x < width; x++) {
      const from = 3 * (row * image.width + Math.floor(((x + 0.5) * image.width) / width));
      const to = 3 * ((top + y) * canvas.width + left + x);
      for (let channel = 0; channel < 3; channel++) canvas.rgb[to + channel] = image.rgb[from + channel];
    }
  }
}

/** A plot's pixels. Node has no canvas, and this gives the same picture everywhere. */
export function paint({ width, height, shapes }: Plot): Bitmap {
  const canvas = { width, height, rgb: new Uint8Array(3 * width * height).fill(255) };
  for (const shape of shapes) {
    if (shape.kind === 'image') stretch(canvas, shape.box, shape.bitmap);
    else if (shape.kind === 'line') stroke(canvas, shape.path, shape.width / 2, shape.color);
    else if (shape.kind === 'dot')
      stroke(canvas, [shape.x, shape.y, shape.x, shape.y], shape.radius, shape.color);
    else for (const path of textStrokes(shape)) stroke(canvas, path, shape.size / 22, INK);
  }
  return canvas;
}
