import type { Engine } from '../backend/engine.ts';
import { project } from '../backend/passes/linear/project.ts';
import { type PointSet, pointSet } from '../data/point-set.ts';
import { type ExemplarModel, labelByExemplars } from './exemplars.ts';

/** A map to fewer columns: the products of a point, less `center`, with each of `axes`. */
export interface Encoder {
  readonly center: Float64Array;
  readonly axes: Float64Array;
  /** With these, each product becomes tanh(product + bias). */
  readonly biases?: Float64Array;
}

/** A new point is encoded, and takes the label of its nearest exemplar among the codes. */
export interface EncodedModel extends Omit<ExemplarModel, 'kind'> {
  readonly kind: 'encoded';
  readonly encoder: Encoder;
}

export async function encode(
  engine: Engine,
  points: PointSet,
  { center, axes, biases }: Encoder,
): Promise<PointSet> {
  const dims = axes.length / points.dims;
  const products = await project(engine, points, axes, center);
  return pointSet(
    biases ? products.map((product, at) => Math.tanh(product + biases[at % dims])) : products,
    dims,
  );
}

export async function labelByCodes(
  engine: Engine,
  model: EncodedModel,
  points: PointSet,
): Promise<Int32Array> {
  if (points.count === 0) return new Int32Array(0);
  return labelByExemplars(
    engine,
    { ...model, kind: 'exemplars' },
    await encode(engine, points, model.encoder),
  );
}
