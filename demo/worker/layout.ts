import { pca } from 'massif';
import { trimmedRange } from '../numbers.ts';
import { type Dataset, numbersOf, type Rows } from './dataset.ts';
import { context } from './library.ts';
import type { Job } from './messages.ts';

export interface Layout {
  /** Up to three coordinates for each row, in the file's units or along the principal axes. */
  readonly places: Rows;
  /** Three numbers for each row, about the origin and of about unit size. A row with a gap has NaN. */
  readonly positions: Float32Array;
  /** What the axes are. */
  readonly caption: string;
}

/** Columns whose ranges differ by more than this are taken to have different units. */
const UNLIKE_RANGES = 20;

function rangesOf({ data, dims }: Rows): { middle: number; span: number }[] {
  return Array.from({ length: dims }, (_, axis) => {
    const [low, high] = trimmedRange(data.length / dims, (row) => data[row * dims + axis], 0.001);
    return { middle: low / 2 + high / 2, span: high - low };
  });
}

function haveUnlikeUnits(rows: Rows): boolean {
  const spans = rangesOf(rows).flatMap(({ span }) => span || []);
  return spans.some((span) => span > UNLIKE_RANGES * spans[0] || spans[0] > UNLIKE_RANGES * span);
}

function withCodedText({ points, rows, used, columns, count }: Dataset): Rows {
  if (!rows) return points;
  const data = Float64Array.from(points.data);
  for (const column of columns.filter(({ name, kind }) => kind === 'text' && used.includes(name))) {
    const axis = used.indexOf(column.name);
    for (const [row, code] of numbersOf(column, count).values.entries())
      data[row * points.dims + axis] = code;
  }
  return { data, dims: points.dims };
}

/** Centres in 64 bits before rounding to 32, or map coordinates would snap to a coarse grid. */
function normalize(places: Rows, stretch: boolean): Float32Array {
  const { data, dims } = places;
  const count = data.length / dims;
  const ranges = rangesOf(places);
  const widest = Math.max(...ranges.map(({ span }) => span)) || 1;
  const positions = new Float32Array(3 * count);
  ranges.forEach(({ middle, span }, axis) => {
    const scale = 2 / ((stretch && span) || widest);
    for (let row = 0; row < count; row++)
      positions[3 * row + axis] = (data[row * dims + axis] - middle) * scale;
  });
  if (dims === 1) for (let row = 0; row < count; row++) positions[3 * row + 1] = row / count - 0.5;
  for (let at = 0; at < positions.length; at += 3) {
    if (!Number.isFinite(positions[at] + positions[at + 1] + positions[at + 2]))
      positions.fill(Number.NaN, at, at + 3);
  }
  return positions;
}

export async function layOut(dataset: Dataset, { signal, onProgress }: Job): Promise<Layout> {
  const rows = withCodedText(dataset);
  const unlike = dataset.kind !== 'scan' && haveUnlikeUnits(rows);
  if (rows.dims <= 3) {
    const axes = rows.dims === 1 ? `${dataset.used[0]} against the row` : dataset.used.join(', ');
    const caption = unlike ? `${axes}, each on its own scale` : axes;
    return { places: rows, positions: normalize(rows, unlike), caption };
  }
  const dims = Math.min(3, dataset.count);
  const scale = unlike ? 'zscore' : 'none';
  const { data, explainedVarianceRatio } = await pca(rows, {
    dims,
    scale,
    invalid: 'skip',
    context,
    signal,
    onProgress,
  });
  const share = Math.round(100 * [...explainedVarianceRatio].reduce((sum, ratio) => sum + ratio, 0));
  const caption = `PCA of ${rows.dims} ${unlike ? 'standardised ' : ''}columns, with ${share} % of the variance`;
  return { places: { data, dims }, positions: normalize({ data, dims }, false), caption };
}
