import type { mat4, vec3 } from 'gl-matrix';
import { thinnedRow } from '../numbers.ts';

/** The fourth byte of a point's colour. A point that is behind never covers one in front. */
export const LAYER = { hidden: 0, behind: 128, front: 255 } as const;

/** All that one picture depends on. Sizes are in the canvas's pixels. */
export interface Frame {
  readonly positions: Float32Array;
  /** Red, green, blue and the layer, from the lowest byte. */
  readonly colors: Uint32Array;
  readonly matrix: mat4;
  readonly target: vec3;
  readonly width: number;
  readonly height: number;
  /** Of a point as far away as the target. */
  readonly radius: number;
  /** One point in this many is drawn. */
  readonly stride: number;
  /** How many pixels away depths are compared, to shade what lies behind an edge; 0 for no shading. */
  readonly shadeReach: number;
  readonly background: number;
}

export interface Renderer {
  readonly name: string;
  readonly canvas: HTMLCanvasElement;
  /** How many points it can draw while the camera moves. */
  readonly budget: number;
  draw(frame: Frame): Promise<void> | void;
}

/** Nearer than this share of the target's distance, a point is not drawn. */
const NEAREST = 0.02;

/** Visits the drawn points that are in view, as the vertex stage of points.wgsl places them. */
export function forEachInView(
  frame: Frame,
  visit: (row: number, x: number, y: number, depth: number) => void,
): void {
  const { positions, colors, matrix, target, width, height, stride } = frame;
  for (let index = 0, count = Math.floor(colors.length / stride); index < count; index++) {
    const row = thinnedRow(index, stride);
    const x = positions[3 * row] - target[0];
    const y = positions[3 * row + 1] - target[1];
    const z = positions[3 * row + 2] - target[2];
    const depth = matrix[2] * x + matrix[6] * y + matrix[10] * z + matrix[14];
    const divisor = matrix[3] * x + matrix[7] * y + matrix[11] * z + matrix[15];
    const right = (matrix[0] * x + matrix[4] * y + matrix[8] * z) / divisor;
    const up = (matrix[1] * x + matrix[5] * y + matrix[9] * z) / divisor;
    const isInView = divisor > NEAREST * matrix[15] && Math.abs(right) < 1.05 && Math.abs(up) < 1.05;
    if (isInView && colors[row] >>> 24 !== LAYER.hidden)
      visit(row, ((1 + right) * width) / 2, ((1 - up) * height) / 2, Math.max(depth, NEAREST));
  }
}

/** The foremost point under a pixel or, failing that, the closest within `reach`. */
export function pick(frame: Frame, atX: number, atY: number, reach: number): number | undefined {
  let best: number | undefined;
  let [leastMiss, leastDepth] = [Math.max(reach, frame.radius) ** 2, Infinity];
  forEachInView(frame, (row, x, y, depth) => {
    const miss = Math.max((x - atX) ** 2 + (y - atY) ** 2, frame.radius ** 2);
    if (miss < leastMiss || (miss === leastMiss && depth <= leastDepth))
      [best, leastMiss, leastDepth] = [row, miss, depth];
  });
  return best;
}
