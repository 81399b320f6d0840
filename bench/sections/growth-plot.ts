import { type Color, clusterColor } from '../../src/data/palette.ts';
import { finiteInterval, type Interval, outline, padded } from '../../src/plot/axes.ts';
import { type Box, label, line, type Plot, type Shape, titledPlot } from '../../src/plot/plot.ts';
import { duration, power } from '../markdown.ts';

export interface Chart {
  title: string;
  curves: { name: string; marks: { size: number; seconds: number }[] }[];
}

const SIZE = { width: 960, height: 420, title: undefined };
const MARGIN = { left: 62, right: 14, top: 24, bottom: 48 };
const GRID: Color = [225, 225, 225];
const LEGEND_STEP = 18;

const logInterval = (values: number[]): Interval => padded(finiteInterval(values.map(Math.log10)));

function wholeNumbers([low, high]: Interval): number[] {
  return Array.from({ length: Math.floor(high) - Math.ceil(low) + 1 }, (_, step) => Math.ceil(low) + step);
}

/** Both axes are logarithmic, which the library's own panels are not. */
function drawChart({ title, curves }: Chart, box: Box, across: Interval, up: Interval): Shape[] {
  const { left, top, width, height } = box;
  const [right, bottom, middle] = [left + width, top + height, left + width / 2];
  const x = (exponent: number): number => left + (width * (exponent - across[0])) / (across[1] - across[0]);
  const y = (exponent: number): number => bottom - (height * (exponent - up[0])) / (up[1] - up[0]);
  const shapes: Shape[] = [
    label(title, middle, top - 14, 'middle'),
    label('points', middle, bottom + 34, 'middle'),
  ];
  for (const exponent of wholeNumbers(across)) {
    const at = x(exponent);
    shapes.push(line([at, top, at, bottom], GRID), label(power(exponent), at, bottom + 15, 'middle'));
  }
  for (const exponent of wholeNumbers(up)) {
    const at = y(exponent);
    shapes.push(line([left, at, right, at], GRID), label(duration(10 ** exponent), left - 6, at, 'end'));
  }
  for (const [place, { name, marks }] of curves.entries()) {
    if (marks.length === 0) continue;
    const [color, level] = [clusterColor(place), top + LEGEND_STEP * (place + 1)];
    const spots = marks.map(({ size, seconds }) => [x(Math.log10(size)), y(Math.log10(seconds))]);
    shapes.push(
      line(spots.flat(), color, 2),
      ...spots.map(([x, y]): Shape => ({ kind: 'dot', x, y, radius: 3.5, color })),
      line([left + 10, level, left + 26, level], color, 3),
      label(name, left + 32, level, 'start'),
    );
  }
  return [...shapes, outline(box)];
}

/** The charts side by side, on the same scales. */
export function growthPlot(charts: Chart[]): Plot {
  const marks = charts.flatMap(({ curves }) => curves.flatMap((curve) => curve.marks));
  const across = logInterval(marks.map(({ size }) => size));
  const [low, high] = logInterval(marks.map(({ seconds }) => seconds));
  return titledPlot(SIZE, 'Time against the number of points', (room) => {
    const share = room.width / charts.length;
    return charts.flatMap((chart, place) => {
      const box = {
        left: place * share + MARGIN.left,
        top: room.top + MARGIN.top,
        width: share - MARGIN.left - MARGIN.right,
        height: room.height - MARGIN.top - MARGIN.bottom,
      };
      // With room for the legend above the curves.
      return drawChart(chart, box, across, [low, high + (high - low) / 6]);
    });
  });
}
