import { optionError } from '../data/errors.ts';
import { type HostPoints, inputError, type Rows, readRows } from '../data/rows.ts';
import { scaleOption } from '../define/common-options.ts';
import { type Given, resolveOptions } from '../define/options.ts';
import { type Axis, finiteInterval, padded, panel } from './axes.ts';
import { clusterSizes, drawMarks, legend } from './marks.ts';
import {
  type Box,
  checkLabels,
  namesOption,
  type Plot,
  plotOptions,
  type Shape,
  titledPlot,
} from './plot.ts';

export const scatterOptions = {
  ...plotOptions,
  columns: namesOption('The name of each column'),
  scale: { ...scaleOption, help: 'Rescales each column before the principal components are found' },
};

interface Coordinate extends Axis {
  readonly values: Float64Array;
}

/** Columns whose extents differ by more than this are unlikely to share a unit. */
const MOST_ELONGATION = 4;

function coordinate(name: string, values: Float64Array): Coordinate {
  return { name, values, interval: padded(finiteInterval(values)) };
}

/** A row with any gap is NaN in every coordinate. */
function coordinatesOf({ data, dims, count }: Rows, names: readonly string[]): Coordinate[] {
  const columns = names.map(() => new Float64Array(count).fill(Number.NaN));
  for (let row = 0; row < count; row++) {
    let finite = 0;
    while (finite < dims && Number.isFinite(data[row * dims + finite])) finite++;
    if (finite === dims)
      for (let column = 0; column < dims; column++) columns[column][row] = data[row * dims + column];
  }
  return columns.map((values, column) => coordinate(names[column], values));
}

async function principalCoordinates(rows: Rows, scale: typeof scaleOption.default): Promise<Coordinate[]> {
  const { pca } = await import('../primitives/pca.ts');
  const { data, dims, explainedVarianceRatio } = await pca(rows, { scale, invalid: 'skip', backend: 'cpu' });
  const names = Array.from(
    explainedVarianceRatio,
    (share, axis) => `component ${axis + 1} (${Math.round(100 * share)}% of variance)`,
  );
  return coordinatesOf({ data, dims, count: rows.count }, names);
}

function drawView(room: Box, across: Coordinate, up: Coordinate, labels: ArrayLike<number>): Shape[] {
  const [width, height] = [across, up].map(({ interval: [low, high] }) => high - low);
  const keepsShape = Math.max(width / height, height / width) <= MOST_ELONGATION;
  return drawMarks(panel(room, across, up, { keepsShape }), { xs: across.values, ys: up.values, labels });
}

function drawViews(room: Box, [x, y, z]: Coordinate[], labels: ArrayLike<number>): Shape[] {
  if (!y) {
    const rows = coordinate(
      'row',
      x.values.map((_, row) => row),
    );
    return drawMarks(panel(room, x, rows), { xs: x.values, ys: rows.values, labels });
  }
  if (!z) return drawView(room, x, y, labels);
  const plan = { ...room, width: 0.6 * room.width };
  const side = {
    left: room.left + plan.width,
    top: room.top,
    width: room.width - plan.width,
    height: room.height / 2,
  };
  return [
    ...drawView(plan, x, y, labels),
    ...drawView(side, x, z, labels),
    ...drawView({ ...side, top: side.top + side.height }, y, z, labels),
  ];
}

/** The points in their clusters' colours: three columns from three sides, more on two principal components. */
export async function scatterPlot(
  points: HostPoints,
  labels: ArrayLike<number>,
  given?: Given<typeof scatterOptions>,
): Promise<Plot> {
  const options = resolveOptions('scatterPlot', scatterOptions, given);
  const rows = readRows(points);
  checkLabels(labels, rows.count);
  const names = options.columns ?? Array.from({ length: rows.dims }, (_, column) => `column ${column}`);
  if (names.length !== rows.dims)
    throw optionError('columns', `has ${names.length} names, but the points have ${rows.dims} columns`);
  const coordinates =
    rows.dims > 3 ? await principalCoordinates(rows, options.scale) : coordinatesOf(rows, names);
  const sizes = clusterSizes(labels, (row) => Number.isFinite(coordinates[0].values[row]));
  if (sizes.size === 0) throw inputError('Every row has a value that is not a finite number.');
  return titledPlot(options, 'Clusters', (room) => {
    const { shapes, rest } = legend(room, sizes);
    return [...drawViews(rest, coordinates, labels), ...shapes];
  });
}
