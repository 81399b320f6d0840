import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { dbscan } from 'massif';
import { readPoints } from 'massif/io';
import type { Generated } from '../../src/measure/blobs.ts';

export interface Scan {
  name: string;
  /** For DBSCAN, in the scan's own unit. */
  radius: number;
  points(count: number): Generated;
  count: number;
}

export const DATA_FOLDER = fileURLToPath(new URL('../../../shared/datasets/', import.meta.url));
/** A stereo camera's view of a table, from the Point Cloud Library. It is in metres. */
const USUAL = { file: `${DATA_FOLDER}pointclouds/table-mug-organized-compressed.pcd`, radius: 0.01 };

/** Undefined if no file is named and the usual one is absent. */
export async function loadScan(file?: string, radius?: number): Promise<Scan | undefined> {
  if (!file) return existsSync(USUAL.file) ? loadScan(USUAL.file, radius ?? USUAL.radius) : undefined;
  const { data, dims, count } = await readPoints(file);
  if (dims !== 3) throw new Error(`${file} has ${dims} columns, and a scan has 3.`);
  const rowAt = (row: number) => data.subarray(3 * row, 3 * row + 3);
  const rows = Uint32Array.from({ length: count }, (_, row) => row).filter((row) =>
    rowAt(row).every(Number.isFinite),
  );
  // Contenders get f32, which cannot hold a survey's coordinates unless they are moved.
  const origin = Array.from(rowAt(rows[0]), Math.round);

  function points(kept: number): Generated {
    const thinned = new Float32Array(3 * kept).map((_, at) => {
      const row = rows[Math.floor((Math.floor(at / 3) * rows.length) / kept)];
      return data[3 * row + (at % 3)] - origin[at % 3];
    });
    return { data: thinned, dims, truth: new Int32Array(kept) };
  }

  const chosen = radius ?? (await dbscan(points(rows.length), { minPoints: 10, backend: 'cpu' })).radius;
  return {
    name: basename(file),
    radius: radius ?? Number(chosen.toPrecision(2)),
    points,
    count: rows.length,
  };
}
