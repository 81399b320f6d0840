// An inverted file: the points are sorted into k-means cells, and each
// visits one more of its nearest cells in every round.

import type { PointSet } from '../../../data/point-set.ts';
import { asFloats } from '../../../math/float.ts';
import { clusterMembers } from '../../../math/labels.ts';
import { sequence } from '../../../math/order.ts';
import type { Random } from '../../../math/random.ts';
import { NONE } from '../../columns/column.ts';
import { hostPass } from '../../cpu/host-pass.ts';
import type { CpuSession } from '../../cpu/session.ts';
import { Keys } from '../../keys.ts';
import type { Neighbors } from '../neighbors/lists.ts';
import { type Meeting, QuantizedVectors, widthFor } from './vectors.ts';

export interface CellSearch {
  readonly points: PointSet;
  readonly count: number;
  readonly random: Random;
  /** The rows by which the lists are judged. */
  readonly checked: Uint32Array;
  /** Takes their lists after each round, and gives their recall once it is enough. */
  judge(lists: Neighbors): number | undefined;
}

/** Times √n: finding each point's cells then costs about as much as visiting them. */
const CELLS_PER_ROOT = 2;
const TRAINING_POINTS_A_CELL = 16;
const TRAINING_ROUNDS = 3;
const MOST_VISITS = 32;
/** The exact search measures half of all pairs. */
const AFFORDABLE_SHARE = 1 / 6;
/** Times √n for each point: twice what all visits to even cells take. A pile of copies takes more. */
const AFFORDABLE_PER_ROOT = 32;

/** For each cell, the places that name its center. */
function placesByCell(named: Uint32Array, centers: Uint32Array): Uint32Array[] {
  const labels = new Int32Array(named).map((center) => center - centers[0]);
  return clusterMembers({ labels, clusterCount: centers.length });
}

/** The nearest center to each of the rows, then the second nearest, and so on. */
async function rankCells(
  quantized: QuantizedVectors,
  rows: Uint32Array,
  centers: Uint32Array,
  progress: number,
) {
  const order = new Uint32Array(rows.length + centers.length);
  order.set(rows);
  order.set(centers, rows.length);
  await quantized.quantize(order, [0, 0]);
  await quantized.meet(order, [[0, rows.length, rows.length, order.length]], false, [0, progress]);
  return Array.from({ length: quantized.width }, (_, rank) => quantized.listed(rows, rank));
}

/** A few of Lloyd's rounds on a sample, from random points. */
async function placeCenters(
  cpu: CpuSession,
  quantized: QuantizedVectors,
  { points, random }: CellSearch,
  centers: Uint32Array,
) {
  const { data, dims } = points;
  const rows = random.shuffle(random.sample(points.count, TRAINING_POINTS_A_CELL * centers.length));
  let cells: Uint32Array[] = Array.from(centers, (_, place) => Uint32Array.of(place));
  quantized.width = 1;
  for (let round = 0; ; round++) {
    cells.forEach((places, cell) => {
      if (places.length === 0) return;
      const mean = new Float64Array(dims);
      for (const place of places) {
        for (let column = 0, at = rows[place] * dims; column < dims; column++)
          mean[column] += data[at + column] / (places.length * quantized.unit);
      }
      cpu.floats(quantized.values + 4 * centers[cell] * dims, dims).set(mean);
    });
    if (round === TRAINING_ROUNDS) return;
    cells = placesByCell((await rankCells(quantized, rows, centers, 0))[0], centers);
  }
}

function asNeighbors(points: PointSet, count: number, pairs: Uint32Array): Neighbors {
  const [keys, floats] = [new Keys(points), asFloats(pairs)];
  const indices = new Int32Array(pairs.length / 2);
  const distances = new Float32Array(indices.length);
  for (let at = 0; at < indices.length; at++) {
    indices[at] = pairs[2 * at];
    distances[at] = indices[at] < 0 ? Infinity : keys.toDistance(floats[2 * at + 1]);
  }
  return { count, indices, distances };
}

/**
 * Gives the lists and their recall. Where cells cannot reach it at a fair cost, it tells whether
 * quantised vectors are `'precise'` enough for the exact search, or too `'imprecise'`.
 */
export const searchCells = hostPass('cells', async (cpu, search: CellSearch) => {
  if (cpu.tuning.traversal) return 'imprecise';
  const { points, count, checked } = search;
  const [rows, root, width] = [sequence(points.count), Math.sqrt(points.count), widthFor(count, points)];
  const centers = sequence(Math.ceil(CELLS_PER_ROOT * root)).map((cell) => rows.length + cell);
  const quantized = new QuantizedVectors(
    cpu,
    Math.max(width, MOST_VISITS),
    points,
    undefined,
    centers.length,
  );
  await placeCenters(cpu, quantized, search, centers);
  quantized.width = MOST_VISITS;
  const ranks = await rankCells(quantized, rows, centers, 0.3);
  quantized.width = width;
  await quantized.quantize(rows, [0, 0]);

  const members = placesByCell(ranks[0], centers);
  const order = new Uint32Array(2 * rows.length);
  let budget = rows.length * Math.min(AFFORDABLE_SHARE * rows.length, AFFORDABLE_PER_ROOT * root);
  let unsure = checked;
  for (let round = 0; round < MOST_VISITS; round++) {
    let end = 0;
    const meetings = placesByCell(ranks[round], centers).map((guests, cell): Meeting => {
      const [start, middle] = [end, end + members[cell].length];
      order.set(members[cell], start);
      order.set(guests, middle);
      end = middle + guests.length;
      budget -= members[cell].length * guests.length;
      return [start, middle, middle, end];
    });
    if (budget < 0) break;
    // The number of rounds is not known ahead.
    const done = 0.9 - 0.6 * 0.8 ** round;
    await quantized.meet(order, meetings, round > 0, [done, done]);
    const judged = await quantized.refine(checked, count, [0, 0]);
    unsure = judged.unsure;
    const recall = search.judge(asNeighbors(points, count, judged.pairs));
    if (recall === undefined) continue;

    // A point whose cells held too few others meets all.
    const lasts = quantized.listed(rows, count - 1);
    const short = rows.filter((row) => lasts[row] === NONE);
    order.set(rows);
    order.set(short, rows.length);
    await quantized.meet(order, [[rows.length, rows.length + short.length, 0, rows.length]], false, [0, 0]);
    const { pairs } = await quantized.refine(rows, count, [0.9, 1]);
    return { ...asNeighbors(points, count, pairs), recall };
  }
  return unsure.length > checked.length / 2 ? 'imprecise' : 'precise';
});
