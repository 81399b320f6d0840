// Stand-ins for the files that the examples name: a table or a scan, by the name's ending.
import { writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { bytesOf, lasFile } from '../io/samples.ts';
import { binaryPly } from '../support/files.ts';
import { blobs } from '../support/points.ts';

const lines = (rows: unknown[][], delimiter = ','): string =>
  `${rows.map((row) => row.join(delimiter)).join('\n')}\n`;

/** A floor, and three objects above it. */
const SCAN = [
  ...Array.from({ length: 900 }, (_, row) => [(row % 30) / 3, Math.floor(row / 30) / 3, (row % 7) / 1000]),
  ...blobs({
    centers: [
      [2, 2, 2],
      [8, 3, 2],
      [5, 8, 2],
    ],
    count: 300,
    spread: 0.2,
  }).rows,
];

function table(): string {
  const { rows, truth } = blobs({
    centers: [
      [0, 0],
      [20, 0],
      [0, 20],
    ],
    count: 90,
  });
  const more = (row: number) => [2020 + (row % 3), 1000 + truth[row], ['ash', 'elm', 'oak'][truth[row]]];
  return lines([
    ['x', 'y', 'year', 'postcode', 'species'],
    ...rows.map((point, row) => [...point, ...more(row)]),
  ]);
}

/** Twelve vehicles, which drive east or north. */
function tracks(): string {
  const fixes = Array.from({ length: 240 }, (_, row) => {
    const [vehicle, travelled] = [Math.floor(row / 20), (row % 20) / 1000];
    const [east, north] = vehicle % 2 ? [travelled, 0] : [0, travelled];
    return [`van ${vehicle}`, 8 + east + vehicle / 1e6, 47 + north];
  });
  return lines([['vehicle', 'longitude', 'latitude'], ...fixes]);
}

function pcd(): string {
  const fields = 'VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1';
  return `${fields}\nWIDTH ${SCAN.length}\nHEIGHT 1\nPOINTS ${SCAN.length}\nDATA ascii\n${lines(SCAN, ' ')}`;
}

const centimeters = () => SCAN.map((point) => point.map((value) => Math.round(100 * value)));

const SAMPLES: Record<string, () => string | Uint8Array> = {
  'tracks.csv': tracks,
  '.csv': table,
  '.ply': () => binaryPly(Float32Array.from(SCAN.flat())),
  '.pcd': pcd,
  '.las': () => lasFile(2, 0, centimeters()),
  // Nothing here compresses points, and the reader goes by the header.
  '.laz': () => lasFile(2, 0, centimeters()),
  '.bin': () => bytesOf(Float32Array.from(SCAN.flatMap((point) => [...point, 0]))),
};

/** Writes a sample for each file that `text` names, but for a command's outputs. */
export function writeSampleFiles(folder: string, text: string): void {
  for (const name of text.replace(/--out \S+/g, '').match(/[\w-]+\.\w+\b/g) ?? []) {
    const sample = SAMPLES[name] ?? SAMPLES[extname(name)];
    if (sample) writeFileSync(join(folder, name), sample());
  }
}
