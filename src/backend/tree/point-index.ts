import source from '../../../shaders/tree/blocks.wgsl?steps';
import { suitsTree } from '../../data/metric.ts';
import type { PointShape } from '../../data/point-set.ts';
import type { Column } from '../columns/column.ts';
import { gather, numbered } from '../columns/move.ts';
import { type AnyPoints, isResident, onHost, pointColumn } from '../columns/points.ts';
import { defineSteps } from '../columns/step.ts';
import { hostPass } from '../cpu/host-pass.ts';
import { type Engine, tidied } from '../engine.ts';
import { Keys } from '../keys.ts';
import { BLOCK, blockCount, layOut, MAX_TREE_DIMS, nodeQuads, prefersTree } from './layout.ts';
import { buildTreeOnDevice, suitsDeviceTree } from './on-device.ts';

const { placeInBlocks } = defineSteps(source);

/** A `Layout` on the backend. A column is "in tree order" if its rows go by these positions. */
export interface PointIndex {
  readonly points: PointShape;
  readonly keys: Keys;
  /** The points divided by the keys' unit. */
  readonly blocks: Column<Float32Array>;
  /** The row at each position. */
  readonly rows: Column<Uint32Array>;
  /** Without a tree, each point's position is its row. */
  readonly nodes?: Column<Uint32Array>;
}

/** The host lays out fewer points than this in less time than it takes to queue the dispatches. */
const LEAST_FOR_DEVICE = 4096;

const layOutOnHost = hostPass(undefined, layOut);

/** Whether these points are better searched by a tree. */
export function takesTree({ tuning }: Engine, { count, dims, metric }: PointShape): boolean {
  if (dims > MAX_TREE_DIMS || !suitsTree(metric)) return false;
  return tuning.traversal ? tuning.traversal === 'tree' : prefersTree(count, dims);
}

async function toBlocks(engine: Engine, points: Column, picks: Column, power: number, isInBlocks: boolean) {
  const [{ count }, { width: dims }] = [picks, points];
  const blocks = engine.reserve(Float32Array, blockCount(count) * BLOCK, dims);
  await placeInBlocks(
    engine,
    blocks.count,
    { points, picks, blocks, count, dims, power, isInBlocks },
    4 * dims,
  );
  return blocks;
}

const makeIndex = tidied(async (engine, points: AnyPoints, keys: Keys, asTree: boolean, byHost: boolean) => {
  const { count, dims } = points;
  const repays =
    isResident(points) || (count >= LEAST_FOR_DEVICE && !byHost) || engine.tuning.smallWorkOnDevice;
  if (engine.backend === 'cpu' || !repays || (asTree && !suitsDeviceTree(engine, count, dims))) {
    const { blocks, rows, nodes } = await layOutOnHost(
      engine,
      await onHost(engine, points),
      keys.unit,
      asTree,
    );
    return {
      blocks: engine.upload(blocks, dims),
      rows: engine.upload(rows),
      nodes: nodes && engine.upload(nodes, 8 * nodeQuads(dims)),
    };
  }
  const [column, power] = [pointColumn(engine, points), -keys.unitPower];
  const order = asTree
    ? await buildTreeOnDevice(engine, column, power)
    : { rows: await numbered(engine, count) };
  return { ...order, blocks: await toBlocks(engine, column, order.rows, power, false) };
});

/**
 * The points as the kernels read them. Built once for each set, and on a GPU by the device, unless `byHost`
 * and the host has the points.
 */
export async function indexPoints(
  engine: Engine,
  points: AnyPoints,
  asTree = takesTree(engine, points),
  keys = new Keys(points),
  byHost = false,
): Promise<PointIndex> {
  const make = (scope: Engine) => makeIndex(scope, points, keys, asTree, byHost);
  // The CPU's layouts are remembered on the host, from call to call.
  const columns = await (engine.backend === 'cpu'
    ? make(engine)
    : engine.remember([points, asTree, keys.unit], make));
  const { count, dims, metric, mixture, extent } = points;
  return { points: { count, dims, metric, mixture, extent }, keys, ...columns };
}

/** The points at some positions, as an index without a tree. NONE gives a point of no row. */
export async function pickPoints(engine: Engine, index: PointIndex, positions: Column): Promise<PointIndex> {
  return {
    points: { ...index.points, count: positions.count },
    keys: index.keys,
    blocks: await toBlocks(engine, index.blocks, positions, 0, true),
    rows: await gather(engine, index.rows, positions),
  };
}
