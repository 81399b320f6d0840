import common from '../../../shaders/search/common.wgsl?raw';
import dense from '../../../shaders/search/dense.wgsl?raw';
import distance from '../../../shaders/search/distance.wgsl?raw';
import fold from '../../../shaders/search/fold.wgsl?raw';
import fidelity from '../../../shaders/search/pair/fidelity.wgsl?raw';
import metric from '../../../shaders/search/pair/metric.wgsl?raw';
import mixed from '../../../shaders/search/pair/mixed.wgsl?raw';
import similarity from '../../../shaders/search/pair/similarity.wgsl?raw';
import staged from '../../../shaders/search/staged.wgsl?raw';
import tree from '../../../shaders/search/tree.wgsl?raw';
import type { Metric } from '../../data/metric.ts';
import type { KernelSource } from '../gpu/runtime.ts';
import { nodeQuads } from '../tree/layout.ts';
import type { TileShape } from '../tuning.ts';
import type { Constants } from '../wgsl.ts';
import type { Plan } from './plan.ts';

/** With more columns, the coordinates of a shared walk no longer fit the registers. */
const MAX_SHARED_WALK_DIMS = 4;

/** The pieces that take the place of shaders/search/pair/metric.wgsl in dense tiles. */
const PAIR_FUNCTIONS: Partial<Record<Metric, string[]>> = {
  mixed: [similarity, mixed],
  fidelity: [similarity, fidelity],
};

/** `resumes` says whether a query's state may pass from one dispatch to the next. */
export function describeKernel(
  shape: TileShape,
  { keep, references, given, tags, summaryCount }: Plan,
  resumes: boolean,
): [KernelSource, queriesEach: number] {
  const { points, keys, nodes } = references;
  const { dims } = points;
  const treeQueries = keep.sharesWalks && dims <= MAX_SHARED_WALK_DIMS ? shape.treeQueries : 1;
  const traversal: Constants = nodes
    ? { QUERIES: treeQueries, DIMS: dims, NODE_QUADS: nodeQuads(dims) }
    : { QUERIES: shape.staged ? 1 : shape.denseQueries, QUERY_QUADS: shape.denseQueries / 4 };
  const variant = keep.variant?.({ tree: Boolean(nodes), shape, resumes });
  const measures = keep.wgsl.includes('distancesOf(');
  const walk = nodes
    ? [tree]
    : [...(PAIR_FUNCTIONS[points.metric] ?? [metric]), shape.staged ? staged : dense];
  const source = {
    label: keep.label,
    pieces: [
      common,
      fold,
      measures ? distance : '',
      ...walk,
      ...(keep.pieces ?? []),
      keep.wgsl,
      variant?.wgsl ?? '',
    ],
    constants: {
      FOLD: keys.fold,
      CURVE: measures && keys.curve,
      GIVEN: given.width,
      TAGS: tags.width,
      SUMMARIES: summaryCount,
      ...traversal,
      ...keep.constants,
      ...variant?.constants,
    },
  };
  return [source, Number(traversal.QUERIES)];
}
