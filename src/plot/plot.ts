import { describeValue } from '../data/errors.ts';
import type { Color } from '../data/palette.ts';
import { inputError, isNumberList } from '../data/rows.ts';
import { custom, integer } from '../define/options.ts';

/** In pixels from the top left. */
export interface Box {
  /** In pixels from the left of the plot. */
  readonly left: number;
  /** In pixels from the top of the plot. */
  readonly top: number;
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
}

export interface Bitmap {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Red, green and blue, row by row. */
  readonly rgb: Uint8Array;
}

export interface Text {
  /** Tells it from the other shapes. */
  readonly kind: 'text';
  /** One line. */
  readonly text: string;
  /** Where the anchor lies, in pixels from the left. */
  readonly x: number;
  /** Where the anchor lies, in pixels from the top, at half the height of a capital. */
  readonly y: number;
  /** The font size, in pixels. */
  readonly size: number;
  /** Which part of the text lies at `x` and `y`. */
  readonly anchor: 'start' | 'middle' | 'end';
  /** Whether it reads from bottom to top. */
  readonly upward?: boolean;
}

interface Line {
  /** Tells it from the other shapes. */
  readonly kind: 'line';
  /** The x and y of each corner in turn, in pixels. */
  readonly path: number[];
  /** Red, green and blue, from 0 to 255. */
  readonly color: Color;
  /** In pixels. */
  readonly width: number;
}

interface Dot {
  /** Tells it from the other shapes. */
  readonly kind: 'dot';
  /** Its centre, in pixels from the left. */
  readonly x: number;
  /** Its centre, in pixels from the top. */
  readonly y: number;
  /** In pixels. */
  readonly radius: number;
  /** Red, green and blue, from 0 to 255. */
  readonly color: Color;
}

interface Picture {
  /** Tells it from the other shapes. */
  readonly kind: 'image';
  /** Where it is drawn. */
  readonly box: Box;
  /** Its pixels, which are stretched over the box. */
  readonly bitmap: Bitmap;
}

export type Shape = Text | Line | Dot | Picture;

/** A picture as plain data, for `toSvg` and `toPng`. Later shapes cover earlier ones. */
export interface Plot {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** What the plot is called. */
  readonly title: string;
  /** What is drawn, in order. */
  readonly shapes: readonly Shape[];
}

export const INK: Color = [40, 40, 40];
export const TEXT_SIZE = 13;
/** The width to allow for a character, as a share of the text's size. */
const CHARACTER_WIDTH = 0.64;
const TITLE_SIZE = 17;
const TITLE_ROOM = 44;

export const plotOptions = {
  width: integer({ default: 960, min: 480, max: 8192, help: 'In pixels' }),
  height: integer({ default: 720, min: 320, max: 8192, help: 'In pixels' }),
  title: custom({
    help: 'Written above the picture',
    expects: 'a string',
    accepts: (value): value is string => typeof value === 'string',
  }),
};

export function namesOption(help: string) {
  const accepts = (value: unknown): value is readonly string[] =>
    Array.isArray(value) && Array.from(value).every((name) => typeof name === 'string');
  return custom({ help, expects: 'a list of strings', accepts });
}

export const textWidth = (text: string, size = TEXT_SIZE): number => text.length * size * CHARACTER_WIDTH;

/** One line of at most `room` pixels, without the characters that XML cannot hold. */
export function fitText(text: string, room: number, size = TEXT_SIZE): string {
  const characters = Array.from(text.replace(/\s/g, ' ').replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd'));
  const most = Math.max(1, Math.floor(room / (size * CHARACTER_WIDTH)));
  return (characters.length > most ? [...characters.slice(0, most - 1), '…'] : characters).join('');
}

export function label(text: string, x: number, y: number, anchor: Text['anchor'], upward = false): Text {
  return { kind: 'text', text, x, y, size: TEXT_SIZE, anchor, upward };
}

export function line(path: number[], color = INK, width = 1): Shape {
  return { kind: 'line', path, color, width };
}

/** A plot with its title, whose other shapes `draw` puts in the box that is left. */
export function titledPlot(
  { width, height, title }: { width: number; height: number; title: string | undefined },
  defaultTitle: string,
  draw: (box: Box) => Shape[],
): Plot {
  const whole = title ?? defaultTitle;
  const heading = label(fitText(whole, width - 20, TITLE_SIZE), width / 2, TITLE_ROOM / 2, 'middle');
  const shapes = draw({ left: 0, top: TITLE_ROOM, width, height: height - TITLE_ROOM });
  return {
    width,
    height,
    title: fitText(whole, Infinity),
    shapes: [...shapes, { ...heading, size: TITLE_SIZE }],
  };
}

export function checkPlot(owner: string, plot: Plot): void {
  if (Array.isArray(plot?.shapes)) return;
  const advice = plot instanceof Promise ? 'Await it first' : 'Make one with scatterPlot or its like';
  throw inputError(`${owner} takes a plot, not ${describeValue(plot)}. ${advice}.`);
}

export function checkLabels(labels: unknown, rowCount: number): ArrayLike<number> {
  if (!isNumberList(labels))
    throw inputError(`The labels are ${describeValue(labels)}; give a list of numbers.`);
  if (labels.length !== rowCount)
    throw inputError(`There are ${labels.length} labels for ${rowCount} rows; give one for each.`);
  for (let row = 0; row < rowCount; row++) {
    if (Number.isInteger(labels[row]) && labels[row] >= -1) continue;
    throw inputError(`The label in row ${row} is ${labels[row]}; give a whole number, or −1 for noise.`);
  }
  return labels;
}
