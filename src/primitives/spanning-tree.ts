import { walks } from '../backend/workload.ts';
import { optionError } from '../data/errors.ts';
import { metricOption } from '../define/common-options.ts';
import { integer } from '../define/options.ts';
import { defineResidentFunction, type Split } from '../define/resident.ts';
import { reachabilityEdges } from '../stages/trees/spanning-tree.ts';

interface TreeEdges {
  /** The row at one end of each edge. */
  readonly from: Int32Array;
  /** The row at its other end. */
  readonly to: Int32Array;
  /** The weight of each edge, in rising order. */
  readonly distances: Float32Array;
  /** For each point, the radius that holds `minPoints` points, itself counted. */
  readonly coreDistances: Float32Array;
}

export const spanningTree = defineResidentFunction({
  name: 'spanningTree',
  summary: 'The exact minimum spanning tree, lightest edge first',
  options: {
    minPoints: integer({
      default: 1,
      min: 1,
      help: 'Above 1, edges weigh their mutual reachability: at least the radius that holds this many points around either end, itself counted',
    }),
    metric: metricOption,
  },
  rowFields: { from: 'rows', to: 'rows', coreDistances: 'perPoint' },
  workload: (points, { minPoints }) => [walks(points, minPoints), walks(points, 8, 4)],
  async run({ engine, points, deliver }, { minPoints }): Promise<Split<TreeEdges, keyof TreeEdges>> {
    if (minPoints > points.count)
      throw optionError('minPoints', `is ${minPoints}, but there are only ${points.count} points`);
    return deliver({}, await reachabilityEdges(engine, points, minPoints));
  },
});
