import { suitsTree } from '../../data/metric.ts';
import type { PointSet } from '../../data/point-set.ts';
import { hostPass } from '../cpu/host-pass.ts';
import { Keys } from '../keys.ts';
import { layOut, prefersTree } from '../tree/layout.ts';

/** The rows in the order of the k-d tree, which keeps neighbours close together; nothing if there is no tree. */
export const treeOrder = hostPass('treeOrder', async (cpu, points: PointSet) => {
  if (!suitsTree(points.metric) || !prefersTree(points.count, points.dims)) return undefined;
  return (await layOut(cpu, points, new Keys(points).unit, true)).rows;
});
