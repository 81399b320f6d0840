import type { Engine } from '../backend/engine.ts';
import type { PointSet } from '../data/point-set.ts';
import { type BallModel, labelByBalls } from './balls.ts';
import { type DissimilarityModel, labelByDissimilarities } from './dissimilarities.ts';
import { type EllipsoidModel, labelByEllipsoids } from './ellipsoids.ts';
import { type EncodedModel, labelByCodes } from './encoded.ts';
import { type EnsembleModel, labelByEnsemble } from './ensemble.ts';
import { type ExemplarModel, labelByExemplars } from './exemplars.ts';
import { type GaussianModel, labelByGaussians } from './gaussians.ts';
import { type HyperplaneModel, labelByHyperplanes } from './hyperplanes.ts';
import { labelByNeighborVotes, type NeighborVoteModel } from './neighbor-votes.ts';
import { labelByRoutes, type RouteModel } from './routes/routes.ts';
import { labelByVotes, type VoteModel } from './votes.ts';
import { labelByWeightedCenters, type WeightedCenterModel } from './weighted-centers.ts';

/** What `predict` needs to label new points. Plain data; its fields are not part of the public surface. */
export type Model =
  | BallModel
  | DissimilarityModel
  | EncodedModel
  | EnsembleModel
  | ExemplarModel
  | GaussianModel
  | HyperplaneModel
  | VoteModel
  | NeighborVoteModel
  | WeightedCenterModel
  | EllipsoidModel
  | RouteModel;

/** A model with the names of the columns that it was fitted to, if it was saved with them. */
export type NamedModel = Model & {
  /** The names of the columns that it was fitted to, if it was saved with them. */
  readonly columns?: readonly string[];
};

export type Labeler<M> = (engine: Engine, model: M, points: PointSet) => Promise<Int32Array>;

export const LABELERS: { [Kind in Model['kind']]: Labeler<Extract<Model, { kind: Kind }>> } = {
  balls: labelByBalls,
  dissimilarities: labelByDissimilarities,
  encoded: labelByCodes,
  ensemble: labelByEnsemble,
  exemplars: labelByExemplars,
  gaussians: labelByGaussians,
  hyperplanes: labelByHyperplanes,
  votes: labelByVotes,
  neighborVotes: labelByNeighborVotes,
  weightedCenters: labelByWeightedCenters,
  ellipsoids: labelByEllipsoids,
  routes: labelByRoutes,
};
