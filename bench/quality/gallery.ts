import { clusterColor } from '../../src/data/palette.ts';
import { range } from '../../src/math/statistics.ts';
import { toPng } from '../../src/plot/index.ts';
import { label, type Shape } from '../../src/plot/plot.ts';
import { ENTRANTS, type Mode } from './entrants.ts';
import { labelsOf, scoreOf } from './measure.ts';
import { generatedSet, type LabeledSet } from './sets.ts';

const COLUMNS: [name: string, mode: Mode][] = [
  ['cluster', 'no k'],
  ['HDBSCAN (15)', 'no k'],
  ['cluster', 'k given'],
  ['Genie', 'k given'],
  ['ldpSc', 'k given'],
  ['densityPeaks', 'k given'],
  ['gaussianMixture', 'k given'],
  ['kMeans', 'k given'],
];
/** Problems of two columns, each of another family. */
const SEEDS = [2001, 2013, 2014, 2005, 2006, 2008];
/** In pixels. */
const [SIDE, GAP, HEADING, MARGIN, DOT] = [150, 24, 48, 28, 2];

/** Square dots with hard edges, which keep the file small. */
function picture(
  { points: { data, count } }: LabeledSet,
  labels: Int32Array,
  left: number,
  top: number,
): Shape {
  const spans = [0, 1].map((axis) => range(data.filter((_, at) => at % 2 === axis)));
  const widest = Math.max(...spans.map(([low, high]) => high - low));
  const rgb = new Uint8Array(3 * SIDE * SIDE).fill(246);
  for (let row = 0; row < count; row++) {
    const [x, y] = spans.map(([low, high], axis) =>
      Math.round((SIDE - DOT) * (0.5 + (0.96 * (data[2 * row + axis] - (low + high) / 2)) / widest)),
    );
    for (let part = 0; part < DOT * DOT; part++) {
      const pixel = (SIDE - 1 - y - Math.floor(part / DOT)) * SIDE + x + (part % DOT);
      rgb.set(clusterColor(labels[row]), 3 * pixel);
    }
  }
  const size = { width: SIDE, height: SIDE };
  return { kind: 'image', box: { left, top, ...size }, bitmap: { ...size, rgb } };
}

/** A PNG file: a row for each problem, a column for each method, and the score under each picture. */
export async function gallery(): Promise<Uint8Array> {
  const leftOf = (column: number): number => MARGIN + column * (SIDE + GAP / 3);
  const topOf = (row: number): number => HEADING + row * (SIDE + GAP);
  const sets = SEEDS.map(generatedSet);
  const shapes: Shape[] = sets.map(({ name }, row) =>
    label(name.split('-')[0], MARGIN / 2, topOf(row) + SIDE / 2, 'middle', true),
  );
  for (const [column, [name, mode]] of COLUMNS.entries()) {
    const entrant = ENTRANTS.find((known) => known.name === name);
    if (!entrant) throw new Error(`The gallery names ${name}, which is not measured.`);
    const middle = leftOf(column) + SIDE / 2;
    shapes.push(label(name, middle, HEADING / 3, 'middle'), label(mode, middle, 0.75 * HEADING, 'middle'));
    for (const [row, set] of sets.entries()) {
      const labels = await labelsOf(entrant, mode, set);
      shapes.push(
        picture(set, labels, leftOf(column), topOf(row)),
        label(
          scoreOf(labels, set).toFixed(2).replace('-0.00', '0.00'),
          middle,
          topOf(row) + SIDE + 0.4 * GAP,
          'middle',
        ),
      );
    }
  }
  return toPng({ width: leftOf(COLUMNS.length), height: topOf(sets.length), title: 'Gallery', shapes });
}
