import type { Frame } from '../../data/frame.ts';
import { GEOMETRIES } from '../../data/metric.ts';
import type { Model } from '../model.ts';
import {
  holds,
  holdsRows,
  isListOf,
  isNotNegative,
  isPositive,
  isText,
  isWhole,
  type Shape,
} from './checks.ts';
import { ROUTE_SHAPE } from './route-shape.ts';

const FRAME_SHAPE: Shape<Frame> = {
  metric: ({ metric }) => isText(metric) && Object.hasOwn(GEOMETRIES, metric),
  shift: ({ shift, metric }) =>
    holdsRows(shift, 'float64', 1) && (metric !== 'haversine' || shift.length === 2),
  spread: ({ spread, shift }) => holds(spread, 'float64', shift.length, isPositive),
  origin: ({ origin, shift, metric }) => holds(origin, 'float64', metric === 'haversine' ? 3 : shift.length),
  categories: ({ categories, shift }) =>
    categories === undefined ||
    (isListOf(categories, (names) => names === null || isListOf(names, isText)) &&
      categories.length === shift.length),
  mixture: ({ mixture, metric }, dims) =>
    mixture === undefined
      ? metric !== 'mixed'
      : holds(mixture?.columnWeights, 'float32', dims) && isWhole(mixture.categoricalDims, 0, dims),
};

/** One label for each of `count` things, which cannot stand for more clusters than that. */
function hasLabels(
  { labels, clusterCount }: { labels: Int32Array; clusterCount: number },
  count: number,
): boolean {
  return (
    clusterCount <= Math.max(count, 1) &&
    holds(labels, 'int32', count, (label) => label >= -1 && label < clusterCount)
  );
}

const hasReach = ({ reach }: { reach?: number }): boolean => reach === undefined || isNotNegative(reach);

/** The columns that are left after a projection on `axes`, if there is one. */
const projected = (axes: ArrayLike<number> | undefined, dims: number): number =>
  axes ? axes.length / dims : dims;

const SHAPES: {
  [Kind in Model['kind']]: Shape<Extract<Model, { kind: Kind }>, 'kind' | 'frame' | 'clusterCount'>;
} = {
  balls: {
    centers: ({ centers }, dims) => holdsRows(centers, 'float32', dims, 0),
    radii: ({ radii, centers }, dims) => holds(radii, 'float32', centers.length / dims, isNotNegative),
    labels: (model) => hasLabels(model, model.radii.length),
  },
  dissimilarities: { labels: hasLabels },
  ellipsoids: {
    centers: ({ centers }, dims) => holdsRows(centers, 'float32', dims),
    axes: ({ axes, centers }) => holdsRows(axes, 'float64', centers.length),
    labels: (model, dims) => hasLabels(model, model.centers.length / dims),
    reach: hasReach,
  },
  encoded: {
    encoder: ({ encoder }, dims) =>
      holds(encoder?.center, 'float64', dims) &&
      holdsRows(encoder.axes, 'float64', dims) &&
      (encoder.biases === undefined || holds(encoder.biases, 'float64', projected(encoder.axes, dims))),
    exemplars: ({ exemplars, encoder }, dims) =>
      holdsRows(exemplars, 'float32', projected(encoder.axes, dims), 0),
    labels: (model, dims) => hasLabels(model, model.exemplars.length / projected(model.encoder.axes, dims)),
    reach: hasReach,
  },
  ensemble: {
    axes: ({ axes }, dims) => axes === undefined || holdsRows(axes, 'float32', dims),
    center: ({ center }, dims) => center === undefined || holds(center, 'float64', dims),
    views: ({ views, axes }, dims) => isWhole(views, 1) && projected(axes, dims) % views === 0,
    references: ({ references, axes }, dims) => holdsRows(references, 'float32', projected(axes, dims)),
    labels: (model, dims) => hasLabels(model, model.references.length / projected(model.axes, dims)),
    inverseSums: ({ inverseSums, labels, views }) =>
      inverseSums === undefined || holds(inverseSums, 'float64', labels.length * views),
  },
  exemplars: {
    exemplars: ({ exemplars }, dims) => holdsRows(exemplars, 'float32', dims, 0),
    labels: (model, dims) => hasLabels(model, model.exemplars.length / dims),
    reach: hasReach,
  },
  gaussians: {
    covariance: ({ covariance }) => covariance === 'full' || covariance === 'diagonal',
    centers: ({ centers, clusterCount }, dims) =>
      clusterCount > 0 && holds(centers, 'float32', clusterCount * dims),
    factors: ({ factors, centers, covariance }, dims) =>
      holds(factors, 'float32', centers.length * (covariance === 'full' ? dims : 1)),
    logPeaks: ({ logPeaks, clusterCount }) =>
      holds(logPeaks, 'float64', clusterCount, (log) => log < Infinity),
  },
  hyperplanes: {
    // A plane leads only to earlier nodes, so that every descent ends.
    planes: ({ planes, clusterCount }, dims) =>
      isListOf(
        planes,
        (plane, index) =>
          holds(plane?.normal, 'float64', dims) &&
          Number.isFinite(plane.offset) &&
          [plane.below, plane.above].every((node) => isWhole(node, 0, clusterCount + index - 1)),
      ) && planes.length === clusterCount - 1,
  },
  neighborVotes: {
    voters: ({ voters }, dims) => holdsRows(voters, 'float32', dims),
    labels: (model, dims) => hasLabels(model, model.voters.length / dims),
    neighbors: ({ neighbors, labels }) => isWhole(neighbors, 1, labels.length),
    reach: hasReach,
  },
  routes: ROUTE_SHAPE,
  votes: {
    width: ({ width, clusterCount }) => isWhole(width, Math.max(1, clusterCount)),
    voters: ({ voters, width }, dims) =>
      isListOf(
        voters,
        (voter) =>
          voter?.fuzziness > 1 &&
          (voter.axes === undefined || holdsRows(voter.axes, 'float32', dims)) &&
          holdsRows(voter.centers, 'float32', projected(voter.axes, dims)) &&
          holds(voter.vote, 'float64', (width * voter.centers.length) / projected(voter.axes, dims)),
      ) && voters.length > 0,
  },
  weightedCenters: {
    p: ({ p }) => isPositive(p),
    extent: ({ extent }) => isNotNegative(extent) && extent < Infinity,
    centers: ({ centers }, dims) => holdsRows(centers, 'float64', dims),
    factors: ({ factors, centers }) => holds(factors, 'float64', centers.length, isNotNegative),
    labels: (model, dims) => hasLabels(model, model.centers.length / dims),
  },
};

export function isKnownKind(kind: unknown): boolean {
  return typeof kind === 'string' && Object.hasOwn(SHAPES, kind);
}

function firstMisfit(
  shape: Record<string, (data: never, dims: number) => boolean>,
  data: object,
  dims: number,
) {
  return Object.keys(shape).find((field) => !shape[field](data as never, dims));
}

/** The first field of a model of a known kind that is missing, or does not fit the others. */
export function misfitOf(model: Model): string | undefined {
  const { frame } = model;
  if (!frame) return 'frame';
  const dims = frame.origin?.length;
  const inFrame = firstMisfit(FRAME_SHAPE, frame, dims);
  if (inFrame) return `frame.${inFrame}`;
  return isWhole(model.clusterCount, 0) ? firstMisfit(SHAPES[model.kind], model, dims) : 'clusterCount';
}
