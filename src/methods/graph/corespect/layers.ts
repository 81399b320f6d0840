// Points are numbered by place here: the core first, then each layer in turn.

import type { Engine } from '../../../backend/engine.ts';
import type { Neighbors } from '../../../backend/passes/neighbors/lists.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { sliceRows } from '../../../data/pieces.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { type Kernel, listWeigher } from './kernels.ts';

/** The places from `start` up to `end`, each with `count` edges to earlier layers. */
export interface Layer {
  readonly start: number;
  readonly end: number;
  readonly count: number;
  readonly targets: Int32Array;
  readonly weights: Float32Array;
}

/** A row for each point and a column for each cluster. The least cost wins. */
export interface Costs {
  readonly values: Float32Array;
  readonly width: number;
}

/** Neighbour lists by row, with the row at each place and the place of each row. */
interface KnownLists {
  readonly lists: Neighbors;
  readonly order: Uint32Array;
  readonly placeOf: Uint32Array;
}

/** Unless all costs are wanted, clusters are expanded in blocks of no more costs than this. */
const BLOCK_COSTS = 2 ** 25;
const POINTS_BETWEEN_TICKS = 4096;

/** Where each layer ends, the core first. The layers after the core are of equal size. */
export function layerEnds(pointCount: number, coreSize: number, layers: number): number[] {
  const outer = pointCount - coreSize;
  return Array.from({ length: layers }, (_, layer) => coreSize + Math.floor((outer * layer) / (layers - 1)));
}

/** The nearest earlier points of a layer, read from the lists. Only a point that lists too few searches. */
async function listedInner(
  engine: Engine,
  points: PointSet,
  { start, end, count }: Pick<Layer, 'start' | 'end' | 'count'>,
  { lists, order, placeOf }: KnownLists,
): Promise<Neighbors> {
  const indices = new Int32Array((end - start) * count);
  const distances = new Float32Array(indices.length);
  const lacking: number[] = [];
  for (let place = start; place < end; place++) {
    let to = (place - start) * count;
    const full = to + count;
    for (let from = order[place] * lists.count, last = from + lists.count; from < last && to < full; from++) {
      if (placeOf[lists.indices[from]] >= start) continue;
      indices[to] = placeOf[lists.indices[from]];
      distances[to++] = lists.distances[from];
    }
    if (to < full) lacking.push(place);
  }
  const found = await findNeighbors(engine, sliceRows(points, 0, start), count, selectRows(points, lacking));
  lacking.forEach((place, at) => {
    indices.set(found.indices.subarray(at * count, (at + 1) * count), (place - start) * count);
    distances.set(found.distances.subarray(at * count, (at + 1) * count), (place - start) * count);
  });
  return { count, indices, distances };
}

/** Links each point outside the core to its `innerNeighbors` nearest in all earlier layers. */
export async function linkLayers(
  engine: Engine,
  points: PointSet,
  ends: readonly number[],
  { innerNeighbors, kernel, known }: { innerNeighbors: number; kernel: Kernel; known?: KnownLists },
): Promise<Layer[]> {
  const link = async (start: number, end: number): Promise<Layer> => {
    const count = Math.min(innerNeighbors, start);
    const lists = known
      ? await listedInner(engine, points, { start, end, count }, known)
      : await findNeighbors(engine, sliceRows(points, 0, start), count, sliceRows(points, start, end));
    const weights = new Float32Array(lists.indices.length);
    const weigh = listWeigher(kernel, lists, weights);
    for (let row = 0; row < end - start; row++) {
      if (row % POINTS_BETWEEN_TICKS === 0) await engine.tick((1 + row / (end - start)) / 2);
      weigh(row);
    }
    return { start, end, count, targets: lists.indices, weights };
  };
  const layers: Layer[] = [];
  for (let layer = 1; layer < ends.length; layer++) {
    const [start, end] = [ends[layer - 1], ends[layer]];
    if (start < end)
      layers.push(await engine.stage('layer', 1 / (ends.length - 1), () => link(start, end), 2));
  }
  return layers;
}

/** Each point's costs become the weighted mean of those at the ends of its edges. */
async function passOutwards(
  engine: Engine,
  layers: readonly Layer[],
  { values, width }: Costs,
): Promise<void> {
  const mean = new Float64Array(width);
  const average = ({ start, count, targets, weights }: Layer, place: number): void => {
    mean.fill(0);
    for (let edge = (place - start) * count, end = edge + count; edge < end; edge++) {
      const inner = targets[edge] * width;
      const weight = weights[edge];
      for (let cluster = 0; cluster < width; cluster++) mean[cluster] += weight * values[inner + cluster];
    }
    values.set(mean, place * width);
  };
  for (const layer of layers) {
    for (let place = layer.start; place < layer.end; place++) {
      if (place % POINTS_BETWEEN_TICKS === 0) await engine.tick((place * width) / values.length);
      average(layer, place);
    }
  }
}

/** The cheapest cluster of each place, the first of equals; with `keepAll`, the costs too. */
export async function expandCosts(
  engine: Engine,
  core: Costs,
  layers: readonly Layer[],
  keepAll: boolean,
): Promise<{ winners: Int32Array; costs?: Float32Array }> {
  const coreSize = core.values.length / core.width;
  const pointCount = layers.at(-1)?.end ?? coreSize;
  const blockWidth = keepAll ? core.width : Math.min(core.width, Math.ceil(BLOCK_COSTS / pointCount));
  const block = new Float32Array(pointCount * blockWidth);
  const winners = new Int32Array(pointCount);
  const least = new Float32Array(pointCount).fill(Infinity);
  for (let first = 0; first < core.width; first += blockWidth) {
    const width = Math.min(blockWidth, core.width - first);
    const values = block.subarray(0, pointCount * width);
    for (let place = 0, from = first; place < coreSize; place++, from += core.width)
      values.set(core.values.subarray(from, from + width), place * width);
    await engine.stage('block', width / core.width, () => passOutwards(engine, layers, { values, width }));
    for (let place = 0, at = 0; place < pointCount; place++) {
      for (let cluster = first; cluster < first + width; cluster++, at++) {
        if (values[at] >= least[place]) continue;
        least[place] = values[at];
        winners[place] = cluster;
      }
    }
  }
  return { winners, costs: keepAll ? block : undefined };
}
