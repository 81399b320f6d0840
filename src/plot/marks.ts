import { type Color, clusterColor } from '../data/palette.ts';
import { clamp } from '../math/statistics.ts';
import type { Panel } from './axes.ts';
import { type Box, label, type Shape, textWidth } from './plot.ts';

/** Points to draw. One with a coordinate that is not finite is left out. */
export interface Marks {
  readonly xs: ArrayLike<number>;
  readonly ys: ArrayLike<number>;
  readonly labels: ArrayLike<number>;
}

/** More points than this become an image, so that an SVG stays small. */
const MOST_DOTS = 5000;
/** In place of the label of a pixel. */
const EMPTY = -2;
const LEGEND_ROW = 20;
const LEGEND_ENTRIES = 20;

function dots({ x, y }: Panel, { xs, ys, labels }: Marks, radius: number): Shape[] {
  const [noise, clustered]: Shape[][] = [[], []];
  for (let row = 0; row < xs.length; row++) {
    if (!Number.isFinite(xs[row]) || !Number.isFinite(ys[row])) continue;
    const color = clusterColor(labels[row]);
    (labels[row] < 0 ? noise : clustered).push({ kind: 'dot', x: x(xs[row]), y: y(ys[row]), radius, color });
  }
  return [...noise, ...clustered];
}

/**
 * Each pixel shows the cluster that has most of the points on it, by Boyer and Moore's vote: a mean of
 * colours would look like yet another cluster. Noise shows only where no cluster does.
 */
function raster({ box, x, y }: Panel, { xs, ys, labels }: Marks, side: number): Shape {
  const { width, height } = box;
  const leaders = new Float64Array(width * height).fill(EMPTY);
  const leads = new Uint32Array(width * height);
  for (let row = 0; row < xs.length; row++) {
    if (!Number.isFinite(xs[row]) || !Number.isFinite(ys[row])) continue;
    const left = clamp(Math.round(x(xs[row]) - box.left - side / 2), 0, width - side);
    const top = clamp(Math.round(y(ys[row]) - box.top - side / 2), 0, height - side);
    for (let part = 0; part < side * side; part++) {
      const pixel = (top + Math.floor(part / side)) * width + left + (part % side);
      if (labels[row] < 0) leaders[pixel] = Math.max(leaders[pixel], -1);
      else {
        if (leads[pixel] === 0) leaders[pixel] = labels[row];
        leads[pixel] += leaders[pixel] === labels[row] ? 1 : -1;
      }
    }
  }
  const rgb = new Uint8Array(3 * width * height).fill(255);
  for (let pixel = 0; pixel < leaders.length; pixel++)
    if (leaders[pixel] !== EMPTY) rgb.set(clusterColor(leaders[pixel]), 3 * pixel);
  return { kind: 'image', box, bitmap: { width, height, rgb } };
}

/** The panel's own shapes with the points, which shrink as they grow in number. */
export function drawMarks(panel: Panel, marks: Marks): Shape[] {
  const count = marks.xs.length;
  const spacing = Math.sqrt((panel.box.width * panel.box.height) / count);
  const points =
    count <= MOST_DOTS
      ? dots(panel, marks, clamp(spacing / 8, 1.5, 4))
      : [raster(panel, marks, clamp(Math.ceil(spacing / 2), 1, 3))];
  return [...points, ...panel.shapes];
}

export function clusterSizes(
  labels: ArrayLike<number>,
  isShown: (row: number) => boolean,
): Map<number, number> {
  const sizes = new Map<number, number>();
  for (let row = 0; row < labels.length; row++)
    if (isShown(row)) sizes.set(labels[row], (sizes.get(labels[row]) ?? 0) + 1);
  return sizes;
}

/** A key to the largest clusters at the right of a box, and what remains of the box. */
export function legend(room: Box, sizes: ReadonlyMap<number, number>): { shapes: Shape[]; rest: Box } {
  const clusters = [...sizes].filter(([cluster]) => cluster >= 0).sort((a, b) => b[1] - a[1]);
  const listed = clusters.slice(0, Math.min(LEGEND_ENTRIES, Math.floor(room.height / LEGEND_ROW) - 4));
  const entries: [text: string, color?: Color][] = listed
    .sort((a, b) => a[0] - b[0])
    .map(([cluster, size]) => [`${cluster} (${size})`, clusterColor(cluster)]);
  if (clusters.length > listed.length) entries.push([`${clusters.length - listed.length} more`]);
  if (sizes.has(-1)) entries.push([`noise (${sizes.get(-1)})`, clusterColor(-1)]);
  const heading = 'cluster (size)';
  const width = Math.max(textWidth(heading), ...entries.map(([text]) => 16 + textWidth(text)));
  const left = room.left + room.width - width;
  const shapes = entries.flatMap(([text, color], index): Shape[] => {
    const y = room.top + 8 + LEGEND_ROW * (index + 1);
    const name = label(text, left + 16, y, 'start');
    return color ? [{ kind: 'dot', x: left + 5, y, radius: 5, color }, name] : [name];
  });
  return {
    shapes: [label(heading, left, room.top + 8, 'start'), ...shapes],
    rest: { ...room, width: room.width - width },
  };
}
