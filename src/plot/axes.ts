import { type Box, fitText, label, line, type Shape, textWidth } from './plot.ts';

export type Interval = readonly [low: number, high: number];

export interface Axis {
  readonly name: string;
  readonly interval: Interval;
}

/** A frame with its axes, and the way from values to pixels. */
export interface Panel {
  readonly box: Box;
  readonly shapes: Shape[];
  x(value: number): number;
  y(value: number): number;
}

const TICK = 5;
const MARGIN = 0.04;

export function finiteInterval(values: ArrayLike<number>): Interval {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return low <= high ? [low, high] : [0, 0];
}

/** A little wider, so that no mark lies on the frame, and never empty. */
export function padded([low, high]: Interval): Interval {
  const magnitude = Math.max(Math.abs(low), Math.abs(high));
  const margin = high > low ? Math.max(MARGIN * high - MARGIN * low, 1e-13 * magnitude) : magnitude / 10 || 1;
  return [low - margin, high + margin];
}

/** At most about `most` round values in an interval. */
export function ticks([low, high]: Interval, most: number): number[] {
  const least = high / Math.max(most, 2) - low / Math.max(most, 2);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(15)));
}

export function tickText(value: number): string {
  return Math.abs(value) >= 1e8 && value.toExponential().length < String(value).length
    ? value.toExponential()
    : String(value);
}

const widestTick = (values: number[]): number =>
  Math.max(0, ...values.map((value) => textWidth(tickText(value))));

export function outline({ left, top, width, height }: Box): Shape {
  // On the middle of a pixel, so that it is sharp.
  const [x0, y0, x1, y1] = [left - 0.5, top - 0.5, left + width + 0.5, top + height + 0.5];
  return line([x0, y0, x1, y0, x1, y1, x0, y1, x0, y0]);
}

/** Widens one interval until a unit is as long on both axes. */
function sameScale(across: Interval, up: Interval, { width, height }: Box): [Interval, Interval] {
  const perPixel = Math.max((across[1] - across[0]) / width, (up[1] - up[0]) / height);
  const widen = ([low, high]: Interval, pixels: number): Interval => [
    (low + high - perPixel * pixels) / 2,
    (low + high + perPixel * pixels) / 2,
  ];
  return [widen(across, width), widen(up, height)];
}

export interface PanelStyle {
  readonly keepsShape?: boolean;
  /** Pixels to leave below the frame for the caller's own labels, which then stand in for ticks. */
  readonly labelRoom?: number;
}

export function panel(
  room: Box,
  horizontal: Axis,
  vertical: Axis,
  { keepsShape, labelRoom }: PanelStyle = {},
): Panel {
  const height = Math.round(room.height - 34 - (labelRoom ?? 16));
  // One digit more, since the interval may yet be widened.
  const inset = Math.round(
    Math.min(room.width / 2, 36 + widestTick(ticks(vertical.interval, height / 50)) + textWidth('0')),
  );
  const box = {
    left: Math.round(room.left) + inset,
    top: Math.round(room.top),
    width: Math.round(room.width) - inset - 20,
    height,
  };
  const [across, up] = keepsShape
    ? sameScale(horizontal.interval, vertical.interval, box)
    : [horizontal.interval, vertical.interval];
  const bottom = box.top + height;
  const x = (value: number): number => box.left + box.width * ((value - across[0]) / (across[1] - across[0]));
  const y = (value: number): number => bottom - height * ((value - up[0]) / (up[1] - up[0]));

  const shapes = [
    outline(box),
    label(
      fitText(horizontal.name, box.width),
      box.left + box.width / 2,
      room.top + room.height - 16,
      'middle',
    ),
    label(fitText(vertical.name, height), room.left + 16, box.top + height / 2, 'middle', true),
  ];
  for (const value of ticks(up, height / 50)) {
    const at = Math.floor(y(value)) + 0.5;
    shapes.push(
      line([box.left - TICK, at, box.left - 1, at]),
      label(tickText(value), box.left - TICK - 3, at, 'end'),
    );
  }
  const spacing = Math.max(60, 16 + widestTick(ticks(across, box.width / 60)));
  for (const value of labelRoom === undefined ? ticks(across, box.width / spacing) : []) {
    const at = Math.floor(x(value)) + 0.5;
    shapes.push(line([at, bottom + 1, at, bottom + TICK]), label(tickText(value), at, bottom + 15, 'middle'));
  }
  return { box, shapes, x, y };
}
